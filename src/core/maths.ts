/** An angle in 0 to 360°. */
export function bearingDeg(deg: number): number {
  return ((deg % 360) + 360) % 360;
}

/** An angle in -180 to 180°. */
export function signedDeg(deg: number): number {
  return bearingDeg(deg + 180) - 180;
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value));
}

const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

/** Rounds to 0 to 9 decimals. Adding 0 turns -0 into 0. */
export function round(value: number, decimals: number): number {
  return Math.round(value * POWERS_OF_TEN[decimals]) / POWERS_OF_TEN[decimals] + 0;
}

/** A stream time as events give it, to 1 ns. */
export function eventTime(tS: number): number {
  return round(tS, 9);
}

export function powerDb(ratio: number): number {
  return 10 * Math.log10(ratio);
}

export function dbToAmplitude(db: number): number {
  return 10 ** (db / 20);
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
