// One pulse as it leaves the receiver's filter, tabled finely enough to be placed at any time.
//
// A trapezoid is the sum of four endless ramps, and a filter's answer to a ramp is its impulse response summed twice.
// For a carrier off the centre, that response is taken as the carrier sees it. So no convolution is needed.
import type { PulseShape } from './signals.js';

/** Table entries in one sample. */
export const TABLE_STEPS = 32;
/** The filter is a sinc under a Hann window that ends at this zero crossing. It delays nothing. */
const FILTER_CROSSINGS = 4;
/** The share of a linear edge that lies between 10 and 90 %. */
const EDGE_SHARE = 0.8;

export interface Tuning {
  readonly rateHz: number;
  readonly centreHz: number;
  /** Between the filter's -6 dB points. */
  readonly bandwidthHz: number;
}

export interface PulseTable {
  /** I, Q pairs. */
  readonly values: Float32Array;
  /** From the first entry to the leading edge, and to the last entry that may be read. */
  readonly beforeSamples: number;
  readonly spanSamples: number;
}

/** The filter's answer to a ramp of slope 1 a step, at any time in steps. `part` is 0 for I and 1 for Q. */
function rampResponse(reach: number, stepRad: number): (step: number, part: number) => number {
  const sums = new Float64Array(2 * (2 * reach + 2));
  let [gain, slopeI, slopeQ] = [0, 0, 0];
  for (let k = 0; k <= 2 * reach; k++) {
    const x = (Math.PI * FILTER_CROSSINGS * (k - reach)) / reach;
    const tap = (x === 0 ? 1 : Math.sin(x) / x) * (1 + Math.cos(x / FILTER_CROSSINGS));
    gain += tap;
    slopeI += tap * Math.cos(stepRad * (k - reach));
    slopeQ -= tap * Math.sin(stepRad * (k - reach));
    sums[2 * k + 2] = sums[2 * k] + slopeI;
    sums[2 * k + 3] = sums[2 * k + 1] + slopeQ;
  }
  return (step, part) => {
    if (step <= -reach) return 0;
    // Past the filter's end the answer is a straight line, which the last two entries carry on.
    const k = Math.min(2 * reach, Math.floor(step + reach));
    const from = sums[2 * k + part];
    return (from + (step + reach - k) * (sums[2 * k + 2 + part] - from)) / gain;
  };
}

export function createPulseTable(shape: PulseShape, { rateHz, centreHz, bandwidthHz }: Tuning): PulseTable {
  const stepsPerUs = (TABLE_STEPS * rateHz) / 1e6;
  const reach = Math.round((FILTER_CROSSINGS * TABLE_STEPS * rateHz) / bandwidthHz);
  const stepRad = (2 * Math.PI * (shape.carrierHz - centreHz)) / (TABLE_STEPS * rateHz);
  const width = shape.widthUs * stepsPerUs;
  const rise = (shape.riseUs / EDGE_SHARE) * stepsPerUs;
  const decay = (shape.decayUs / EDGE_SHARE) * stepsPerUs;
  const ramp = rampResponse(reach, stepRad);
  const edge = (step: number, length: number, part: number): number =>
    (ramp(step + length / 2, part) - ramp(step - length / 2, part)) / length;

  const before = Math.ceil(reach + rise / 2);
  const span = before + Math.ceil(width + decay / 2 + reach);
  const values = new Float32Array(2 * (span + 2));
  for (let k = 0; k <= span; k++) {
    const step = k - before;
    const i = edge(step, rise, 0) - edge(step - width, decay, 0);
    const q = edge(step, rise, 1) - edge(step - width, decay, 1);
    const cos = Math.cos(stepRad * step);
    const sin = Math.sin(stepRad * step);
    values[2 * k] = i * cos - q * sin;
    values[2 * k + 1] = i * sin + q * cos;
  }
  return { values, beforeSamples: before / TABLE_STEPS, spanSamples: span / TABLE_STEPS };
}
