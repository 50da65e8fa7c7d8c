// The operator's filter on code and altitude, as typed.
import type { Target } from './targets.js';

export interface Filter {
  /** Codes or their first digits, with `?` for any digit, such as `70, 12?4`. */
  readonly codes: string;
  /** Flight levels. */
  readonly from: string;
  readonly to: string;
}

export const NO_FILTER: Filter = { codes: '', from: '', to: '' };

type Filtered = Pick<Target, 'code' | 'altitudeFt'> & Partial<Pick<Target, 'alert'>>;

const FT_PER_LEVEL = 100;

/** `null` for text that is not a list of codes. */
export function readCodes(text: string): RegExp | null {
  const words = text.split(/[\s,;]+/).filter(Boolean);
  if (!words.every((word) => /^[0-7?x*]{1,4}$/i.test(word))) return null;
  return new RegExp(
    `^(${words
      .join('|')
      .replace(/\*+(?=\||$)/g, '')
      .replace(/[?x*]/gi, '.')})`,
  );
}

/** In feet, or `null` for text that is not a flight level. */
export function readLevel(text: string): number | null {
  const digits = /^(?:FL)?\s*(-?\d{1,4})$/i.exec(text.trim())?.[1];
  return digits === undefined ? null : Number(digits) * FT_PER_LEVEL;
}

/** An alert is never hidden. Nor is an unknown altitude: that aircraft may be at any. What cannot be read hides nothing. */
export function compileFilter({ codes, from, to }: Filter): (target: Filtered) => boolean {
  const pattern = readCodes(codes);
  const ends = [readLevel(from) ?? -Infinity, readLevel(to) ?? Infinity];
  const [lowFt, highFt] = [Math.min(...ends), Math.max(...ends)];
  return ({ code, altitudeFt, alert }) =>
    Boolean(alert) ||
    ((pattern?.test(code ?? '') ?? true) && (altitudeFt === null || (altitudeFt >= lowFt && altitudeFt <= highFt)));
}
