// TOML as people type it. A value left unquoted, such as `code = 0112` or `rate = 2.4 MS/s`, is read as text.
import { parse, TomlError } from 'smol-toml';
import type * as z from 'zod';
import { InputError } from '../core/errors.js';
import { check, keyName } from './check.js';
import { sameKey } from './fields.js';
import { readTextFile } from './file.js';

export const MAX_TOML_BYTES = 1024 * 1024;
const MAX_TOML_DEPTH = 16;
const MAX_LINE_CHARACTERS = 4096;

const ASSIGNMENT = /^(\s*[\w.-]+\s*=\s*)([^"'[{#\s][^#]*)(#.*)?$/;
// Text pasted from a web page has no-break spaces, which TOML does not take for spaces.
const SPACED_KEY = /^([\w.-]+)\s*=\s*/;
const PLAIN_VALUE = /^(true|false|[+-]?(0|[1-9][\d_]*)(\.[\d_]+)?([eE][+-]?\d+)?)$/;
const CURLY_QUOTED = /^([\w.-]+\s*=\s*)[“”‘’](.*)[“”‘’]/;
// Text and comments are matched first, so that what is inside them is left alone.
const CODE_IN_LIST = /"(?:[^"\\]|\\.)*"?|'[^']*'?|#.*|(?<![\w.:+-])(?:0o|(?=0\d))(\d+)(?=\s*(?:[,\]}#]|$))/g;

// 0112 is not TOML, and 0o7700 as a number would be 4032, which reads as another code.
function quoteBareValues(line: string): string {
  const straight = line.replace(CURLY_QUOTED, '$1"$2"');
  const [, key, written] = ASSIGNMENT.exec(straight) ?? [];
  const value = written?.trim();
  // A line inside a list of inline tables ends in a comma or a brace, and is no lone value.
  if (value === undefined || /[,}]$/.test(value)) {
    return straight.replace(CODE_IN_LIST, (whole: string, digits?: string) => (digits ? `"${digits}"` : whole));
  }
  return key + (PLAIN_VALUE.test(value) ? value : JSON.stringify(value.replace(/^0o/, '')));
}

/** Parses TOML whose lines end in LF. `origin` names it in messages. */
export function parseToml(source: string, origin: string): Record<string, unknown> {
  let inText = false;
  const lines = source.split('\n').map((line, index) => {
    if (line.length > MAX_LINE_CHARACTERS) {
      throw new InputError(`${origin}:${index + 1}: the line is over ${MAX_LINE_CHARACTERS} characters; break it up`);
    }
    const mended = inText ? line : quoteBareValues(line.trim().replace(SPACED_KEY, '$1 = '));
    if (line.split(/"""|'''/).length % 2 === 0) inText = !inText;
    return mended;
  });
  try {
    return parse(lines.join('\n'), { maxDepth: MAX_TOML_DEPTH });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0].replace('Invalid TOML document: ', '');
    throw new InputError(`${origin}:${error.line}: this is not valid TOML (${cause}); write each line as key = value`);
  }
}

/** The line, from 1, that sets as much of `path` as can be found. */
export function lineOf(source: string, path: readonly PropertyKey[]): number {
  const lines = source.split('\n');
  let found = 0;
  let from = 0;
  path.forEach((key, depth) => {
    if (typeof key !== 'string') return;
    const next = path[depth + 1];
    let skip = typeof next === 'number' ? next : 0;
    for (let at = from; at < lines.length; at++) {
      const [, header, name] = /^\s*(?:\[\[?([^\]]*)\]|([\w.\- ]+)=)/.exec(lines[at]) ?? [];
      if (!sameKey((header ?? name ?? '').split('.').pop() as string, key)) continue;
      if (header !== undefined && skip-- > 0) continue;
      found = at;
      from = at + 1;
      return;
    }
  });
  return found + 1;
}

/** Checks TOML text against `schema`; a fault is named with its file, line and key. */
export function checkToml<T>(schema: z.ZodType<T, unknown>, source: string, origin: string): T {
  const name = (path: readonly PropertyKey[]): string =>
    `${origin}:${lineOf(source, path)}: ${keyName(path) || 'the file'}`;
  return check(schema, parseToml(source, origin), name);
}

/** `what` names the kind of file, such as "a scenario". */
export function readToml<T>(schema: z.ZodType<T, unknown>, path: string, what: string): T {
  return checkToml(schema, readTextFile(path, what, MAX_TOML_BYTES), path);
}
