import type * as z from 'zod';
import { field } from './fields.js';

/** The modes of an interrogator in turn, such as `AAC`. */
export function interlace(): z.ZodType<string, unknown> {
  return field('1 to 32 of the letters A and C, such as AC or AAC', (input) => {
    const modes = String(input)
      .toUpperCase()
      .replace(/[\s,/-]/g, '');
    return /^[AC]{1,32}$/.test(modes) ? modes : null;
  });
}
