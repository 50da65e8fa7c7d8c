// Decides which slots of a track hold a pulse. Slots of two tracks that lie close are decided together, as neither,
// one, the other or both.
import { floorAt, heard, highestNear, samplesPerUs } from './band';
import { couple, Fit, fitBoth, fitPulse } from './fit';
import { read, subtract, tableTime } from './pulse';
import { larger, square } from './simd';
import { F2_SLOT, SPI_SLOT, X_SLOT } from './standard';
import {
  endOfNeighbours,
  firstNeighbour,
  nextSlot,
  release,
  Slot,
  slotNear,
  slotOf,
  slotSamples,
  slotTime,
  Track,
  trackAt,
} from './tracks';
import { P } from './tune';

const firstAlone = new Fit();
const secondAlone = new Fit();
const firstOfBoth = new Fit();
const secondOfBoth = new Fit();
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

function varianceAt(time: f64, size: f64): f64 {
  return floorAt(time) + P(1, 0.01) * highestNear(heard, time, 0.4 * samplesPerUs) + P(56, 0.005) * square(size);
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
  const variance = varianceAt(time, track.size);
  fitPulse(firstAlone, track, read(track.shape, time), variance);
  settle(slot, firstAlone.gain / variance - charge(k), 0);
  if (slot.odds > 0) place(slot, track, time, firstAlone);
}

function decidePair(a: Track, j: i32, b: Track, k: i32): void {
  if (b.size > a.size) {
    // The joint fit starts with the stronger pulse, whose errors matter more.
    decidePair(b, k, a, j);
    return;
  }
  const slotA = slotOf(a, j);
  const slotB = slotOf(b, k);
  const timeA = tableTime(slotTime(a, j));
  const timeB = tableTime(slotTime(b, k));
  release(slotA);
  release(slotB);
  const readA = read(a.shape, timeA);
  const readB = read(b.shape, timeB);
  const likeness = couple(a.shape, b.shape, b.time - a.time + (k - j) * slotSamples);
  const variance = varianceAt((timeA + timeB) / 2, b.size);
  fitPulse(firstAlone, a, readA, variance);
  fitPulse(secondAlone, b, readB, variance);
  const onlyA = firstAlone.gain / variance - charge(j);
  const onlyB = secondAlone.gain / variance - charge(k);
  const gain = fitBoth(firstOfBoth, a, readA, secondOfBoth, b, readB, variance);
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
