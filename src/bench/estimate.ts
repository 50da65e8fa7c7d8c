// A measured value with the span in which the truth lies, and the statistics that make one.
import { RunningMean } from '../core/maths.js';

/** The truth lies from `low` to `high` with a probability of 95 % or more. An end that is not known is infinite. */
export interface Estimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

export function plusMinus(value: number, uncertainty: number): Estimate {
  return { value, low: value - uncertainty, high: value + uncertainty };
}

/** The middle of a span, or its one finite end. */
export function between(low: number, high: number): Estimate {
  const finite = [low, high].filter(Number.isFinite);
  return { value: (finite[0] + finite[finite.length - 1]) / 2, low, high };
}

/** Adds a correction that has an uncertainty of its own. Spans add in full: their errors may share a cause. */
export function plus(a: Estimate, b: Estimate): Estimate {
  return { value: a.value + b.value, low: a.low + b.low, high: a.high + b.high };
}

export function minus(a: Estimate, b: Estimate): Estimate {
  return { value: a.value - b.value, low: a.low - b.high, high: a.high - b.low };
}

export function widen(estimate: Estimate, by: number): Estimate {
  return plus(estimate, plusMinus(0, by));
}

export function magnitude({ value, low, high }: Estimate): Estimate {
  return { value: Math.abs(value), low: Math.max(0, low, -high), high: Math.max(-low, high) };
}

/** The distance to the farther end that is known. */
export function uncertaintyOf({ value, low, high }: Estimate): number {
  return Math.max(0, ...[value - low, high - value].filter(Number.isFinite));
}

// One-sided 99 %, which leaves room for a test that adds trials until its verdict is settled.
const WILSON_Z = 2.33;

/** A share in percent, with Wilson's score interval. */
export function percentage(hits: number, trials: number): Estimate {
  const z2 = WILSON_Z ** 2;
  const centre = (hits + z2 / 2) / (trials + z2);
  const half = (WILSON_Z * Math.sqrt((hits * (trials - hits)) / trials + z2 / 4)) / (trials + z2);
  const low = hits === 0 ? 0 : centre - half;
  return { value: (100 * hits) / trials, low: 100 * low, high: hits === trials ? 100 : 100 * (centre + half) };
}

/** Events a second, with the score interval of a Poisson count. */
export function eventRate(count: number, seconds: number): Estimate {
  const centre = count + WILSON_Z ** 2 / 2;
  const half = WILSON_Z * Math.sqrt(count + WILSON_Z ** 2 / 4);
  return { value: count / seconds, low: (centre - half) / seconds, high: (centre + half) / seconds };
}

// Three standard errors and not two, since a check reports the worst of as many as 16 means.
const COVERAGE = 3;

/** The mean, scatter and extremes of any number of readings, in constant memory. */
export class Tally extends RunningMean {
  min: number = Infinity;
  max: number = -Infinity;

  override add(reading: number): void {
    super.add(reading);
    this.min = Math.min(this.min, reading);
    this.max = Math.max(this.max, reading);
  }

  /** The mean. `noise` is the least scatter that one reading can have, which a few readings may not show. */
  estimate(noise: number): Estimate {
    const fewReadings = 1 + 2 / this.count;
    return plusMinus(this.mean, (COVERAGE * fewReadings * Math.max(noise, this.deviation)) / Math.sqrt(this.count));
  }
}
