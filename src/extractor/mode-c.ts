// What a reply's pulses say of its being an altitude.
import { codeToAltitudeFt } from '../standard/altitude.js';

const STEP_FT = 100;

/** 0000 is the Mode C reply of a transponder with no altitude. */
export function couldBeModeC(code: number): boolean {
  return code === 0 || codeToAltitudeFt(code) !== null;
}

/** The distance between the altitudes of two codes; NaN unless both are altitudes. */
export function altitudesApartFt(a: number, b: number): number {
  return Math.abs((codeToAltitudeFt(a) ?? Number.NaN) - (codeToAltitudeFt(b) ?? Number.NaN));
}

/** An aircraft that crosses a step in the beam sends both codes. */
export function isAltitudeStep(a: number, b: number): boolean {
  return altitudesApartFt(a, b) === STEP_FT;
}
