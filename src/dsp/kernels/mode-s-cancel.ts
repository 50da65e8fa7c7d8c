// Demodulates one Mode S frame and subtracts it. Parity is no help, since it is overlaid with an unknown address.
// The two chips of a bit add up to the same whatever the bit, which gives the carrier without knowing the data.
import { floorAt, samplesPerUs } from './band';
import { angleOf, lagProduct, refineTurning } from './lag';
import { conjugate, lateness, overlap, pulseIm, pulsePower, pulseRe, read, scaled, subtract, times } from './pulse';
import { Shape, shapeFor } from './shapes';
import { allocateFloats, clamp, larger, square } from './simd';
import { P } from './tune';

export const DATA_US: f64 = 8;
export const SHORT_BITS = 56;
export const LONG_BITS = 112;
const CHIP_US: f64 = 0.5;
const DATA_CHIP = 16;
/** Bit n is set if chip n of the preamble holds a pulse. */
const PREAMBLE = 0b1010000101;
const BLOCK_BITS = 8;
const MAX_BLOCKS = LONG_BITS / BLOCK_BITS;

/** A reading of each data chip, turned back by the rough carrier. */
const chips = allocateFloats(4 * 2 * LONG_BITS);
/** Each bit's two chips together; each block's mean of them; and the carrier at each block. */
const sums = allocateFloats(4 * LONG_BITS);
const means = allocateFloats(4 * MAX_BLOCKS);
const carriers = allocateFloats(4 * MAX_BLOCKS);
const secondHalf = heap.alloc(LONG_BITS);

function vectorAt(array: usize, index: i32): v128 {
  return v128.load(array + ((<usize>index) << 4));
}

function setVector(array: usize, index: i32, value: v128): void {
  v128.store(array + ((<usize>index) << 4), value);
}

function phasor(radians: f64): v128 {
  return f32x4(<f32>Math.cos(radians), <f32>Math.sin(radians), 0, 0);
}

/** Cuts a number down to a power of `most`, so that a reply's strong pulse does not outweigh the frame. */
function limited(value: v128, most: f64): v128 {
  const squares = f32x4.mul(value, value);
  const seen = f32x4.add(
    v128.shuffle<f32>(squares, squares, 0, 0, 0, 0),
    v128.shuffle<f32>(squares, squares, 1, 1, 1, 1),
  );
  const top = f32x4.splat(<f32>most);
  return f32x4.mul(value, f32x4.sqrt(f32x4.div(top, f32x4.pmax(seen, top))));
}

/** `roughTime` is the first pulse's centre and `level` its power. Returns the number of bits. */
export function cancelFrame(roughTime: f64, level: f64, mayBeLong: bool): i32 {
  const chipSamples = CHIP_US * samplesPerUs;
  const rough = roughTurning(roughTime) * chipSamples;
  const shape = shapeFor(rough / (2 * Math.PI * CHIP_US), CHIP_US);
  const time = timePreamble(shape, timePreamble(shape, roughTime, level), level);
  const dataTime = time + DATA_CHIP * chipSamples;
  const firstIsOne = pulsePower(read(shape, dataTime)) > pulsePower(read(shape, dataTime + chipSamples));
  const bits = mayBeLong && firstIsOne ? LONG_BITS : SHORT_BITS;
  for (let chip = 0; chip < 2 * bits; chip++) setVector(chips, chip, read(shape, dataTime + chip * chipSamples));
  const turning = fineTurning(rough, bits, level);
  turnBack(turning, 2 * bits);
  const spill = pulseRe(times(overlap(shape, shape, chipSamples, 0), phasor(turning)));
  const farSpill = pulseRe(times(overlap(shape, shape, 2 * chipSamples, 0), phasor(2 * turning)));
  followCarrier(bits, level, 1 + 2 * (spill + farSpill));
  const delay = clamp(decideBits(bits, spill, floorAt(time)) / shape.slope, -chipSamples / 2, chipSamples / 2);
  subtractFrame(shape, time + delay, bits, turning, (delay * turning) / chipSamples);
  return bits;
}

/** Radians a sample. A lag of one bit hears the carrier and not the data; a shorter one says which turn it is on. */
function roughTurning(time: f64): f64 {
  const from = <i32>(time + DATA_US * samplesPerUs);
  const count = <i32>(SHORT_BITS * samplesPerUs);
  const short = max(1, <i32>(0.35 * samplesPerUs));
  const long = <i32>(samplesPerUs + 0.7);
  return refineTurning(
    (P(40, 1) * angleOf(lagProduct(from, count, short))) / short,
    angleOf(lagProduct(from, count, long)),
    long,
  );
}

function timePreamble(shape: Shape, time: f64, level: f64): f64 {
  let late: f64 = 0;
  let weights: f64 = 1e-9;
  for (let rest = PREAMBLE; rest !== 0; rest &= rest - 1) {
    const reading = read(shape, time + ctz(rest) * CHIP_US * samplesPerUs);
    const seen = larger(pulsePower(reading), 0.5 * level);
    const weight = square(level / larger(seen, 1.5 * level));
    late += (weight * lateness(reading)) / seen;
    weights += weight;
  }
  return time + clamp(late / weights, -0.7, 0.7) / shape.slope;
}

/** Radians a chip. */
function fineTurning(rough: f64, bits: i32, level: f64): f64 {
  const back = phasor(-rough);
  const perSize = f32x4.splat(<f32>(1 / Math.sqrt(level)));
  for (let bit = 0; bit < bits; bit++) {
    const sum = f32x4.add(vectorAt(chips, 2 * bit), times(vectorAt(chips, 2 * bit + 1), back));
    setVector(sums, bit, limited(f32x4.mul(sum, perSize), 1));
  }
  let turning = rough;
  for (let lag = 1; lag <= 25; lag *= 5) {
    let product = f32x4.splat(0);
    for (let bit = lag; bit < bits; bit++)
      product = f32x4.add(product, times(vectorAt(sums, bit), conjugate(vectorAt(sums, bit - lag))));
    turning = refineTurning(turning, angleOf(product), 2 * lag);
  }
  return turning;
}

function turnBack(turning: f64, count: i32): void {
  const step = phasor(-turning);
  let turn = f32x4(1, 0, 0, 0);
  for (let chip = 0; chip < count; chip++) {
    setVector(chips, chip, times(vectorAt(chips, chip), turn));
    turn = times(turn, step);
  }
}

/** The size of a chip in each block. `gain` is what a bit's two readings add up to for a size of 1. */
function followCarrier(bits: i32, level: f64, gain: f64): void {
  const blocks = bits / BLOCK_BITS;
  const perGain = f32x4.splat(<f32>(1 / gain));
  for (let block = 0; block < blocks; block++) setVector(carriers, block, f32x4.splat(0));
  for (let round = 0; round < 2; round++) {
    const most = level * (round === 0 ? P(41, 2) : P(42, 0.15));
    for (let block = 0; block < blocks; block++) {
      const carrier = vectorAt(carriers, block);
      let error = f32x4.splat(0);
      for (let chip = 2 * BLOCK_BITS * block; chip < 2 * BLOCK_BITS * (block + 1); chip += 2) {
        const sum = f32x4.mul(f32x4.add(vectorAt(chips, chip), vectorAt(chips, chip + 1)), perGain);
        error = f32x4.add(error, limited(f32x4.sub(sum, carrier), most));
      }
      setVector(means, block, f32x4.add(carrier, f32x4.mul(error, f32x4.splat(1 / <f32>BLOCK_BITS))));
    }
    for (let block = 0; block < blocks; block++) {
      const first = max(0, block - <i32>P(43, 2));
      const end = min(blocks, block + <i32>P(43, 2) + 1);
      let sum = f32x4.splat(0);
      for (let i = first; i < end; i++) sum = f32x4.add(sum, vectorAt(means, i));
      setVector(carriers, block, f32x4.div(sum, f32x4.splat(<f32>(end - first))));
    }
  }
}

/**
 * A reply's pulse spoils one chip and seldom both, so the errors are multiplied, not added: one chip that fits decides.
 * `spill` is the share of a pulse that the next chip reads. Returns the mean part along the template of a delay.
 */
function decideBits(bits: i32, spill: f64, noise: f64): f64 {
  let late: f64 = 0;
  let before: f64 = 0;
  for (let block = 0; block < bits / BLOCK_BITS; block++) {
    const carrier = vectorAt(carriers, block);
    const perPower = 1 / (pulsePower(carrier) + noise);
    const inverse = scaled(conjugate(carrier), perPower, 0);
    const usual = P(44, 0.1) + 2 * noise * perPower;
    for (let bit = block * BLOCK_BITS; bit < (block + 1) * BLOCK_BITS; bit++) {
      const first = times(vectorAt(chips, 2 * bit), inverse);
      const second = times(vectorAt(chips, 2 * bit + 1), inverse);
      const a = pulseRe(first) - before * spill;
      const b = pulseRe(second) - 0.5 * spill;
      const restA = usual + square(pulseIm(first));
      const restB = usual + square(pulseIm(second));
      const isSecond =
        (restA + square(a - spill)) * (restB + square(b - 1)) < (restA + square(a - 1)) * (restB + square(b - spill));
      store<bool>(secondHalf + bit, isSecond);
      before = <f64>isSecond;
      const chosen = times(vectorAt(chips, 2 * bit + <i32>isSecond), inverse);
      late += clamp(f32x4.extract_lane(chosen, 2), -1, 1);
    }
  }
  return (late / bits) * P(45, 1.2);
}

function subtractFrame(shape: Shape, time: f64, bits: i32, turning: f64, phase: f64): void {
  const chipSamples = CHIP_US * samplesPerUs;
  const step = phasor(turning);
  let turn = phasor(phase - DATA_CHIP * turning);
  for (let chip = 0; chip < DATA_CHIP; chip++) {
    const size = times(vectorAt(carriers, 0), turn);
    if (PREAMBLE & (1 << chip)) subtract(shape, time + chip * chipSamples, pulseRe(size), pulseIm(size));
    turn = times(turn, step);
  }
  const bitStep = times(step, step);
  for (let bit = 0; bit < bits; bit++) {
    const half = <i32>load<u8>(secondHalf + bit);
    const size = times(
      times(vectorAt(carriers, bit / BLOCK_BITS), turn),
      v128.bitselect(step, f32x4(1, 0, 0, 0), i32x4.splat(-half)),
    );
    subtract(shape, time + (DATA_CHIP + 2 * bit + half) * chipSamples, pulseRe(size), pulseIm(size));
    turn = times(turn, bitStep);
  }
}
