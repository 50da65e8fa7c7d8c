// Mode C (Gillham) pressure altitude, in steps of 100 ft on 1013.25 hPa.
import { CODE_COUNT, LINE_BITS } from './codes.js';

export const MIN_ALTITUDE_FT = -1200;
export const MAX_ALTITUDE_FT = 126_700;

const { A1, A2, A4, B1, B2, B4, C1, C2, C4, D2, D4 } = LINE_BITS;
// The 500 ft band is a reflected Gray code on these lines, least significant first.
const BAND_BITS = [B4, B2, B1, A4, A2, A1, D4, D2];
// The 100 ft step within a band. Odd bands run this list backwards.
const STEP_BITS = [C4, C2 | C4, C2, C1 | C2, C1];

/** The Mode C code of the nearest 100 ft, or `null` outside the code's span. */
export function altitudeToCode(altitudeFt: number): number | null {
  const level = Math.round((altitudeFt - MIN_ALTITUDE_FT) / 100);
  if (!(level >= 0 && level <= (MAX_ALTITUDE_FT - MIN_ALTITUDE_FT) / 100)) return null;
  const band = Math.floor(level / 5);
  const gray = band ^ (band >> 1);
  const step = STEP_BITS[band % 2 ? 4 - (level % 5) : level % 5];
  return BAND_BITS.reduce((code: number, bit, place) => ((gray >> place) & 1 ? code | bit : code), step);
}

const ALTITUDES_FT: (number | null)[] = new Array(CODE_COUNT).fill(null);
for (let feet = MIN_ALTITUDE_FT; feet <= MAX_ALTITUDE_FT; feet += 100) {
  ALTITUDES_FT[altitudeToCode(feet) as number] = feet;
}

/** The altitude that a code stands for in Mode C, or `null` for the 2,816 codes that are none. */
export function codeToAltitudeFt(code: number): number | null {
  return ALTITUDES_FT[code] ?? null;
}
