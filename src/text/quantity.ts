// Numbers as people type them: `2400000`, `2.4e6`, `2.4M`, `2.4 MS/s`, `2,400,000`, `−12 dB`.

/** The spellings of a unit in lower case, each with its factor to the base unit. */
export type Units = Readonly<Record<string, number>>;

function prefixed(bases: readonly string[]): Units {
  // Nothing here is measured in millihertz, so `m` is mega.
  const prefixes = Object.entries({ '': 1, k: 1e3, m: 1e6, g: 1e9 });
  return Object.fromEntries(prefixes.flatMap(([prefix, factor]) => bases.map((base) => [prefix + base, factor])));
}

export const UNITS = {
  none: {},
  hz: prefixed(['', 'hz', 's/s', 'sps', 'sa/s']),
  mhz: { mhz: 1, m: 1, khz: 1e-3, ghz: 1e3, hz: 1e-6 },
  perS: { hz: 1, '/s': 1 },
  s: { s: 1, sec: 1, ms: 1e-3, us: 1e-6, µs: 1e-6, min: 60, h: 3600, d: 86_400 },
  us: { us: 1, µs: 1, ns: 1e-3, ms: 1e3 },
  m: { m: 1, km: 1e3, nm: 1852, ft: 0.3048 },
  ft: { ft: 1, feet: 1, "'": 1 },
  kt: { kt: 1, kts: 1, kn: 1 },
  fpm: { fpm: 1, 'ft/min': 1 },
  deg: { deg: 1, '°': 1 },
  db: { db: 1 },
  dbm: { dbm: 1 },
  dbw: { dbw: 1 },
  dbfs: { dbfs: 1 },
  ppm: { ppm: 1 },
  hpa: { hpa: 1, mb: 1, mbar: 1, inhg: 33.8639 },
  bytes: { ...prefixed(['', 'b']), tb: 1e12, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30, tib: 2 ** 40 },
} as const satisfies Record<string, Units>;

const MAX_CHARACTERS = 64;
const QUANTITY = /^([+-]?)([\d.,]*\d[.]?)(e[+-]?\d+)?(.*)$/;

/** Digits with any separators, as JavaScript writes them; `null` where a comma could be a point or a thousand. */
function plainDigits(digits: string): string | null {
  if (!digits.includes(',')) return digits;
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits)) return null;
  if (/^\d+,\d+$/.test(digits)) return digits.replace(',', '.');
  return /^\d{1,3}(,\d{3})+(\.\d*)?$/.test(digits) ? digits.replaceAll(',', '') : null;
}

/** The value in the base unit, or `null` if the text is no number, is ambiguous, or has another unit. */
export function parseQuantity(text: string, units: Units = UNITS.none): number | null {
  if (text.length > MAX_CHARACTERS) return null;
  const tidy = text.toLowerCase().replace(/[\s_]/g, '').replace(/[−–]/g, '-').replace('μ', 'µ');
  const [, sign, written, exponent = '', unit] = QUANTITY.exec(tidy) ?? [];
  const digits = written === undefined ? null : plainDigits(written);
  if (digits === null || (unit !== '' && !Object.hasOwn(units, unit))) return null;
  // Fifteen digits, so that 2.048M is exactly 2048000.
  const value = Number((Number(sign + digits + exponent) * (unit === '' ? 1 : units[unit])).toPrecision(15));
  return Number.isFinite(value) ? value : null;
}
