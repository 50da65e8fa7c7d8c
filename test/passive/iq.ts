// Interrogations as samples, through the simulator's receiver.
import { MAX_BLOCK_SAMPLES, Renderer } from '../../src/sim/air/renderer.js';

export const SHAPE = { widthUs: 0.8, riseUs: 0.07, decayUs: 0.1, carrierHz: 1030e6 };
const LONG_P4 = { ...SHAPE, widthUs: 1.6 };
const CHIP = { ...SHAPE, widthUs: 0.25, riseUs: 0.05, decayUs: 0.05 };

export const pulse = (atUs, db = 0, shape = SHAPE) => ({ atUs, shape, amplitude: 10 ** (db / 20), phaseRad: 0 });
export const signal = (tS, levelDbfs, pulses) => ({ tS, pulses, gains: [10 ** (levelDbfs / 20), 0] });

/** `tS` is P3's leading edge. */
export function interrogation({ tS, mode, levelDbfs, p2Db = null, p4 = null }, faults = {}) {
  const { shape = SHAPE, p2Shape = shape, p2Us = 2, p3Db = 0, lateUs = {} } = faults;
  const p3Us = { A: 8, C: 21 }[mode] + (lateUs[mode] ?? 0);
  return signal(tS - p3Us / 1e6, levelDbfs, [
    pulse(0, 0, shape),
    ...(p2Db === null ? [] : [pulse(p2Us, p2Db, p2Shape)]),
    pulse(p3Us, p3Db, shape),
    ...(p4 ? [pulse(p3Us + 2, 0, p4 === 'long' ? LONG_P4 : SHAPE)] : []),
  ]);
}

/** P1, P2 and a P6 of random data. */
export function modeS(rnd, tS, levelDbfs, bits) {
  let phaseRad = 0;
  const chips = Array.from({ length: bits + 9 }, (_, chip) => {
    if (chip === 5 || (chip > 6 && chip < bits + 7 && rnd() < 0.5)) phaseRad += Math.PI;
    return { ...pulse(3.5 + chip / 4, 0, CHIP), phaseRad };
  });
  return signal(tS, levelDbfs, [pulse(0), pulse(2), ...chips]);
}

/** `noiseDbfs` is in the sampled band. */
export function render(signals, seconds, options = {}) {
  const { rateHz = 2.4e6, centreHz = 1030e6, format = 'ci16_le', noiseDbfs = -50, seed = 1 } = options;
  const receiver = { rateHz, centreHz, format, seed, bandwidthHz: 0.85 * rateHz, channelCount: 1 };
  const renderer = new Renderer({ ...receiver, noisePower: 10 ** (noiseDbfs / 10), dc: options.dc });
  const waiting = signals.toSorted((a, b) => b.tS - a.tS);
  const blocks = [];
  for (let left = Math.round(seconds * rateHz); left > 0; left -= MAX_BLOCK_SAMPLES) {
    while (waiting.at(-1)?.tS * rateHz < renderer.position + 2 * MAX_BLOCK_SAMPLES) renderer.add(waiting.pop());
    blocks.push(renderer.render(Math.min(left, MAX_BLOCK_SAMPLES)).slice());
  }
  const unknown = { epoch: null, delayUs: null, monopulse: null, simulated: true, hardware: null };
  return { bytes: Buffer.concat(blocks), info: { format, rateHz, centreHz, channels: ['sum'], ...unknown } };
}
