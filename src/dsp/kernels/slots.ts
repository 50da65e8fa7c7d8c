// Decides which slots of a track hold a pulse. A pulse may have any phase, but must have nearly its track's size and
// place. Slots of two tracks that lie close are decided together, as neither, one, the other or both.
//
// A hypothesis's gain is the energy that it explains, less a charge for straying; over the local variance, it is a
// log of odds.
import { floorAt, heard, highestNear, samplesPerUs } from './band';
import { lateness, overlap, pulseIm, pulsePower, pulseRe, read, scaled, subtract, tableTime } from './pulse';
import {
  allocateFloats,
  clamp,
  floatAt,
  getFloat,
  larger,
  power,
  productDifference,
  productSum,
  setFloat,
  smaller,
  splat,
  square,
} from './simd';
import { F2_SLOT, POSITION_TOLERANCE_US, SPI_SLOT, X_SLOT } from './standard';
import {
  endOfNeighbours,
  firstNeighbour,
  nextSlot,
  release,
  Slot,
  slotNear,
  slotOf,
  slotTime,
  Track,
  trackAt,
} from './tracks';
import { P } from './tune';

/** Relative phases tried for two pulses together. */
const TURNS = 16;

/** One pulse, fitted to a reading. */
@unmanaged
class Fit {
  gain: f64;
  sizeRe: f64;
  sizeIm: f64;
  delay: f64;
}

const firstAlone = new Fit();
const secondAlone = new Fit();
const firstOfBoth = new Fit();
const secondOfBoth = new Fit();
const turnCos = allocateFloats(TURNS);
const turnSin = allocateFloats(TURNS);
const turnGains = allocateFloats(TURNS);
for (let i = 0; i < TURNS; i++) {
  setFloat(turnCos, i, Math.cos((2 * Math.PI * i) / TURNS));
  setFloat(turnSin, i, Math.sin((2 * Math.PI * i) / TURNS));
}
let sweep = 0;

/** Within one sweep, a slot that was decided with its partner is not decided again. */
export function beginSweep(): void {
  sweep = (sweep & 0xffffff) + 1;
}

export function decideSlots(index: i32): void {
  const track = trackAt(index);
  const first = firstNeighbour(index);
  const end = endOfNeighbours(index);
  for (let k = 0; k <= SPI_SLOT; k = nextSlot(k)) {
    if (slotOf(track, k).sweep === sweep) continue;
    const time = slotTime(track, k);
    let partner = -1;
    let closest = P(0, 0.62) * samplesPerUs;
    for (let i = first; i < end; i++) {
      const near = i === index ? -1 : slotNear(trackAt(i), time);
      if (near < 0) continue;
      const distance = abs(slotTime(trackAt(i), near) - time);
      if (distance >= closest) continue;
      closest = distance;
      partner = i;
    }
    if (partner < 0) decideAlone(track, k);
    else decidePair(track, k, trackAt(partner), slotNear(trackAt(partner), time));
  }
}

function varianceAt(time: f64): f64 {
  return floorAt(time) + P(1, 0.012) * highestNear(heard, time, 0.4 * samplesPerUs);
}

/** The log of the odds against a pulse before the signal is seen. */
function charge(k: i32): f64 {
  if (k === 0 || k === F2_SLOT) return P(2, 2.2) - P(3, 6);
  return k === X_SLOT || k === SPI_SLOT ? P(2, 2.2) + P(4, 3) : P(2, 2.2);
}

function decideAlone(track: Track, k: i32): void {
  const slot = slotOf(track, k);
  const time = tableTime(slotTime(track, k));
  release(slot);
  const variance = varianceAt(time);
  fitPulse(firstAlone, track, read(track.shape, time), variance);
  settle(slot, firstAlone.gain / variance - charge(k), 0);
  if (slot.odds > 0) place(slot, track, time, firstAlone);
}

function decidePair(a: Track, j: i32, b: Track, k: i32): void {
  const slotA = slotOf(a, j);
  const slotB = slotOf(b, k);
  const timeA = tableTime(slotTime(a, j));
  const timeB = tableTime(slotTime(b, k));
  release(slotA);
  release(slotB);
  const readA = read(a.shape, timeA);
  const readB = read(b.shape, timeB);
  const bInA = overlap(a.shape, timeA, b.shape, timeB);
  const likeness = pulsePower(bInA);
  const variance = varianceAt((timeA + timeB) / 2);
  fitPulse(firstAlone, a, readA, variance);
  fitPulse(secondAlone, b, readB, variance);
  const onlyA = firstAlone.gain / variance - charge(j);
  const onlyB = secondAlone.gain / variance - charge(k);
  const gain = fitBoth(a, b, readA, readB, bInA, overlap(b.shape, timeB, a.shape, timeA), variance);
  const both = gain / variance - charge(j) - charge(k) + P(5, 0.5) * likeness;
  const oddsA = larger(onlyA, both) - larger(onlyB, 0);
  const oddsB = larger(onlyB, both) - larger(onlyA, 0);
  settle(slotA, oddsA, oddsB > -P(6, 3) ? likeness * square(b.size) : 0);
  settle(slotB, oddsB, oddsA > -P(6, 3) ? likeness * square(a.size) : 0);
  if (oddsA > 0) place(slotA, a, timeA, oddsB > 0 ? firstOfBoth : firstAlone);
  if (oddsB > 0) place(slotB, b, timeB, oddsA > 0 ? secondOfBoth : secondAlone);
}

function settle(slot: Slot, odds: f64, shared: f64): void {
  slot.odds = odds;
  slot.shared = shared;
  slot.sweep = sweep;
}

function fitPulse(fit: Fit, track: Track, reading: v128, variance: f64): void {
  const seen = pulsePower(reading) + 1e-9 * variance;
  const perSize = 1 / Math.sqrt(seen);
  // A delay shows as a part along the second template; `perUs` is that part for 1 µs.
  const perUs = track.size * track.shape.slope * samplesPerUs;
  const late = lateness(reading) * perSize;
  const stiffness = 1 + variance / (2 * square(P(7, 0.04) * perUs));
  const limit = P(8, 1.2) * POSITION_TOLERANCE_US * perUs;
  const moved = clamp(late / stiffness, -limit, limit);
  const energy = seen + moved * (2 * late - moved * stiffness);
  const excess = Math.sqrt(energy) - track.size;
  const held = variance / (variance + 2 * square(P(9, 0.06) * track.size));
  const size = track.size + excess * (1 - held);
  fit.gain = energy - held * square(excess);
  fit.sizeRe = pulseRe(reading) * perSize * size;
  fit.sizeIm = pulseIm(reading) * perSize * size;
  fit.delay = (moved / perUs) * samplesPerUs;
}

/** Finds the best relative phase with both sizes fixed, then lets each pulse give a little. Returns the gain. */
function fitBoth(a: Track, b: Track, readA: v128, readB: v128, bInA: v128, aInB: v128, variance: f64): f64 {
  const turn = bestTurn(scaled(readA, a.size, 0), scaled(readB, b.size, 0), scaled(bInA, a.size * b.size, 0));
  const cos = getFloat(turnCos, turn);
  const sin = getFloat(turnSin, turn);
  const sum = f32x4.add(scaled(readA, a.size, 0), scaled(readB, b.size * cos, -b.size * sin));
  const perSize = 1 / Math.sqrt(pulsePower(sum) + 1e-9 * square(variance));
  const aRe = pulseRe(sum) * perSize;
  const aIm = pulseIm(sum) * perSize;
  const bRe = aRe * cos - aIm * sin;
  const bIm = aRe * sin + aIm * cos;
  const restA = f32x4.sub(readA, scaled(bInA, b.size * bRe, b.size * bIm));
  const restB = f32x4.sub(readB, scaled(aInB, a.size * aRe, a.size * aIm));
  fitPulse(firstOfBoth, a, restA, variance);
  fitPulse(secondOfBoth, b, restB, variance);
  const giveA = firstOfBoth.gain - a.size * (2 * (pulseRe(restA) * aRe + pulseIm(restA) * aIm) - a.size);
  const giveB = secondOfBoth.gain - b.size * (2 * (pulseRe(restB) * bRe + pulseIm(restB) * bIm) - b.size);
  // The more alike the pulses, the more their giving mends the same error twice.
  const give = giveA + giveB - pulsePower(bInA) * smaller(giveA, giveB);
  return 2 * getFloat(turnGains, turn) - square(a.size) - square(b.size) + give;
}

/** The turn φ of b against a that maximises |a + b exp(-jφ)| - Re(cross × exp(jφ)). */
function bestTurn(a: v128, b: v128, cross: v128): i32 {
  const scale = 1 / Math.sqrt(pulsePower(a) + pulsePower(b) + 1e-300);
  const bRe = splat(pulseRe(b) * scale);
  const bIm = splat(pulseIm(b) * scale);
  let top = splat(-Infinity);
  for (let i = 0; i < TURNS; i += 4) {
    const cos = v128.load(floatAt(turnCos, i));
    const sin = v128.load(floatAt(turnSin, i));
    const sumRe = f32x4.add(splat(pulseRe(a) * scale), productSum(bRe, cos, bIm, sin));
    const sumIm = f32x4.add(splat(pulseIm(a) * scale), productDifference(bIm, cos, bRe, sin));
    const size = f32x4.mul(f32x4.sqrt(power(sumRe, sumIm)), splat(1 / scale));
    const gains = f32x4.sub(size, productDifference(splat(pulseRe(cross)), cos, splat(pulseIm(cross)), sin));
    v128.store(floatAt(turnGains, i), gains);
    top = f32x4.pmax(top, gains);
  }
  top = f32x4.pmax(top, v128.shuffle<f32>(top, top, 2, 3, 0, 1));
  top = f32x4.pmax(top, v128.shuffle<f32>(top, top, 1, 0, 3, 2));
  let best = 1 << (TURNS - 1);
  for (let i = 0; i < TURNS; i += 4) best |= i32x4.bitmask(f32x4.eq(v128.load(floatAt(turnGains, i)), top)) << i;
  return ctz(best);
}

/** Subtracts a fitted pulse. Moving it along its carrier turns its phase. */
function place(slot: Slot, track: Track, time: f64, fit: Fit): void {
  slot.time = tableTime(time + fit.delay);
  const half = 0.5 * (slot.time - time) * track.shape.spin;
  const tangent = half * (1 + square(half) * (1.0 / 3 + square(half) * 0.2));
  const scale = 1 / (1 + square(tangent));
  const cos = (1 - square(tangent)) * scale;
  const sin = 2 * tangent * scale;
  slot.sizeRe = fit.sizeRe * cos - fit.sizeIm * sin;
  slot.sizeIm = fit.sizeRe * sin + fit.sizeIm * cos;
  slot.shape = track.shape;
  slot.on = true;
  subtract(slot.shape, slot.time, slot.sizeRe, slot.sizeIm);
}
