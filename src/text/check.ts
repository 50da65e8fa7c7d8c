import type * as z from 'zod';
import { InputError } from '../core/errors.js';
import { valueAt } from './fields.js';
import { quote } from './file.js';

// Each schema is used about once, so compiling it would cost more than it saves.
const ONCE = { jitless: true };

/** A key's place as a user would write it, such as `aircraft[2].code`, counting from 1. */
export function keyName(path: readonly PropertyKey[]): string {
  return path.map((key, at) => (typeof key === 'number' ? `[${key + 1}]` : `${at ? '.' : ''}${String(key)}`)).join('');
}

/** Checks `input`, and refuses it with one line on its first fault. `name` says where the value came from. */
export function check<T>(
  schema: z.ZodType<T, unknown>,
  input: unknown,
  name: (path: readonly PropertyKey[]) => string = keyName,
): T {
  const result = schema.safeParse(input, ONCE);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const value = valueAt(input, path);
  const whole = typeof value === 'object' && value !== null && !Array.isArray(value);
  if (whole) throw new InputError(`${name(path)}: ${message}`);
  throw new InputError(`${name(path)} is ${value === undefined ? 'missing' : quote(value)}, but ${message}`);
}
