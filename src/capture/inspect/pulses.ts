// A rough finder of strong pulses, which works in samples and so needs no belief about the rate.
import { median } from '../../core/maths.js';

export interface Pulse {
  /** Its centre, in samples. */
  readonly at: number;
  /** Samples above half its amplitude. */
  readonly width: number;
  /** Its peak against the least that is found. */
  readonly power: number;
  /** I or Q reaches the rail in it. */
  readonly clipped: boolean;
}

const SURVEYED_SAMPLES = 1024;
/** 17 dB over the lower quartile of the power, which noise passes once in two million samples. */
const THRESHOLD = 50;
/** For a recording with no noise: -50 dBFS. */
const MIN_POWER = 1e-5;
const RAIL = 0.99;
/** Bounds the work on a jammer. */
const MAX_PULSES = 8192;

function measure(
  iq: Float32Array,
  power: (at: number) => number,
  peakAt: number,
  from: number,
  to: number,
  threshold: number,
): Pulse {
  const peak = power(peakAt);
  let [sum, moment, width] = [0, 0, 0];
  for (let at = from - 1; at <= to; at++) {
    const value = power(at);
    sum += value;
    moment += value * at;
    if (value >= peak / 4) width++;
  }
  const reach = Math.max(Math.abs(iq[2 * peakAt]), Math.abs(iq[2 * peakAt + 1]));
  return { at: moment / sum, width, power: peak / threshold, clipped: reach >= RAIL && reach <= 1 };
}

export function findPulses(iq: Float32Array): Pulse[] {
  const samples = iq.length / 2;
  const survey = Array.from({ length: SURVEYED_SAMPLES }, (_, k) => Math.floor((k * samples) / SURVEYED_SAMPLES));
  const [dcI, dcQ] = [0, 1].map((part) => median(survey.map((at) => iq[2 * at + part])));
  const power = (at: number): number => (iq[2 * at] - dcI) ** 2 + (iq[2 * at + 1] - dcQ) ** 2;
  const threshold = Math.max(MIN_POWER, THRESHOLD * Float64Array.from(survey, power).sort()[SURVEYED_SAMPLES / 4]);
  const pulses: Pulse[] = [];
  for (let at = 1; at < samples - 1 && pulses.length < MAX_PULSES; at++) {
    const value = power(at);
    if (!(value > threshold && value > power(at - 1))) continue;
    const from = at;
    let peakAt = at;
    for (; at < samples - 1 && power(at) >= power(peakAt) / 4; at++) if (power(at) > power(peakAt)) peakAt = at;
    pulses.push(measure(iq, power, peakAt, from, at, threshold));
  }
  return pulses;
}
