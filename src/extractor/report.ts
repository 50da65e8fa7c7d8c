// A target in the units of the world: what the tracker, the ghost filter and the alerts work on.
import { codeToAltitudeFt } from '../standard/altitude.js';
import { SHARED_CODES } from '../standard/codes.js';
import type { Target } from './resolve.js';
import type { Scan } from './scan.js';

export interface Report {
  readonly tS: number;
  /** Slant range. */
  readonly rangeM: number;
  readonly azimuthDeg: number | null;
  readonly azimuthSigmaDeg: number;
  /** The likeliest Mode A code, which is sure only if `codeValid`. */
  readonly code: number | null;
  readonly codeValid: boolean;
  /** Only a validated altitude. */
  readonly altitudeFt: number | null;
  readonly levelDbfs: number;
  /** The number of a fixed antenna's period; NaN for one that turns. */
  readonly period: number;
}

export function toReport(target: Target, rangeM: number, azimuthDeg: number | null, scan: Scan): Report {
  return {
    tS: target.tS,
    rangeM,
    azimuthDeg,
    azimuthSigmaDeg: target.bearing?.sigmaDeg ?? 0,
    code: target.identity?.code ?? null,
    codeValid: target.identity?.valid ?? false,
    altitudeFt: validAltitudeFt(target),
    levelDbfs: target.peakDbfs,
    period: scan.degPerS === 0 ? Math.floor(target.tS / scan.periodS) : Number.NaN,
  };
}

export function validAltitudeFt({ altitude }: Target): number | null {
  return altitude?.valid ? codeToAltitudeFt(altitude.code) : null;
}

/** True for a code that air traffic control gives to one aircraft at a time. */
export function isDiscrete(code: number | null): boolean {
  return code !== null && !SHARED_CODES.has(code);
}
