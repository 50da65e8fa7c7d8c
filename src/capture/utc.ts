// UTC as text, to the nanosecond. `Date` alone keeps only milliseconds.

const ISO = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d):(\d\d)(?:[.,](\d+))? ?(Z|UTC|[+-]\d\d:?\d\d)?$/i;
const NS_PER_S = 1e9;
/** 10000-01-01, past which ISO 8601 needs more digits. */
const END_S = 253_402_300_800;

function format(seconds: number, ns: number): string | undefined {
  const whole = seconds + Math.floor(ns / NS_PER_S);
  if (!(whole >= 0 && whole < END_S)) return undefined;
  const digits = String(((ns % NS_PER_S) + NS_PER_S) % NS_PER_S).padStart(9, '0');
  return `${new Date(whole * 1000).toISOString().slice(0, 19)}.${digits.replace(/(000){1,2}$/, '')}Z`;
}

/** An ISO 8601 time, moved by `byS` and written as SigMF wants it; `undefined` if the text is no time. */
export function shiftUtc(text: string, byS: number = 0): string | undefined {
  const [, day, minute, second, fraction = '', zone = 'Z'] = ISO.exec(text.trim()) ?? [];
  if (day === undefined || Number(second) > 60) return undefined;
  const minuteS = Date.parse(`${day}T${minute}${/^[+-]/.test(zone) ? zone : 'Z'}`) / 1000;
  // Rounded without its sign, so that a shift there and back is exact.
  const wholeS = Math.trunc(byS);
  const byNs = Math.sign(byS) * Math.round(Math.abs(byS - wholeS) * NS_PER_S);
  return format(minuteS + Number(second) + wholeS, Number(fraction.slice(0, 9).padEnd(9, '0')) + byNs);
}

/** From year, month, day, hour, minute and second. */
export function utcOfParts(parts: readonly (string | number)[], ms: number = 0): string | undefined {
  const [year, month, day, hour, minute, second] = parts.map((part) => String(part).padStart(2, '0'));
  return shiftUtc(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`, ms / 1000);
}

export function utcOfUnixMs(ms: number): string | undefined {
  return ms > 0 ? format(Math.floor(ms / 1000), Math.round((ms % 1000) * 1e6)) : undefined;
}
