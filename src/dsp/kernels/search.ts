// Finds replies, from early to late. Each pulse that no track explains may be any slot of a new one.
import { envelopeAt, floorAt, heard, highestNear, left, length, nextPeak, samplesPerUs, wide } from './band';
import { updateLeft } from './envelope';
import { lateness, pulsePower, read, sharpness, tableTime } from './pulse';
import { refine } from './refine';
import { Rejection, reject } from './rejections';
import { highestMhz, lowestMhz, Shape, shapeFor } from './shapes';
import { allocateFloats, clamp, floatAt, getFloat, larger, setFloat, smaller, square } from './simd';
import { beginSweep, decideSlots } from './slots';
import { F2_SLOT, PULSE_US, SPI_SLOT, X_SLOT } from './standard';
import {
  addTrack,
  endOfNeighbours,
  firstNeighbour,
  firstTrackFrom,
  maxTracks,
  nextSlot,
  reachSamples,
  removeTrack,
  slotNear,
  slotOf,
  slotSamples,
  slotTime,
  Track,
  trackAt,
  trackCount,
} from './tracks';
import { P } from './tune';

const MAX_NEIGHBOURS = 6;

/** How well each place on the grid round the pulse suits a reply, from 14 slots before it to 14 after. */
const suits = floatAt(allocateFloats(2 * F2_SLOT + 1), F2_SLOT);
let sensitivity: f64 = 1;
/** The pulse that the search stands on. */
let pulseTime: f64 = 0;
let pulseSize: f64 = 0;
let pulseShape: Shape = changetype<Shape>(0);

export function findReplies(thresholdRatio: f64, shed: bool): void {
  sensitivity = thresholdRatio;
  scan(false, shed);
  const overlaps = settleAll();
  if (shed || !overlaps) return;
  scan(true, false);
  settleAll();
}

function scan(underOthers: bool, shed: bool): void {
  const ratio = P(15, 10) * sensitivity;
  for (
    let at = nextPeak(0, length, ratio);
    at < length && trackCount < maxTracks;
    at = nextPeak(at + 1, length, ratio)
  ) {
    const peak = getFloat(left, at);
    // A filter's ringing and a fit's error are a small share of the pulses round them.
    if (peak < P(16, 0.04) * highestNear(heard, at, 1.5 * samplesPerUs)) continue;
    if (peak < P(57, 0.01) * highestNear(heard, at, 6) || peak < P(58, 0.0005) * highestNear(heard, at, 14)) continue;
    if (peak < highestNear(left, at, 0.3 * samplesPerUs) * 0.5) continue;
    if (!underOthers && isCovered(at + (wide ? 0 : 0.25), false)) continue;
    if (isWide(at, peak)) {
      if (!underOthers) reject(Rejection.Dme, at);
      at += <i32>(3 * samplesPerUs);
      continue;
    }
    if (bracketsRound(at + (wide ? 0 : 0.25), peak * 0.5, 0.5) === 0) continue;
    measurePulse(at);
    const brackets = bracketsRound(pulseTime, square(pulseSize), 1);
    if (brackets === 0) continue;
    const k = brackets === 1 ? 0 : bestSlot(brackets);
    if (k >= 0) begin(pulseTime - k * slotSamples, shed);
  }
}

/** Whether a track has a pulse so near that it may have taken part of this one. */
function isCovered(time: f64, _bySpi: bool): bool {
  for (let i = firstTrackFrom(time - reachSamples); i < trackCount; i++) {
    const track = trackAt(i);
    if (track.time > time + slotSamples) break;
    const k = slotNear(track, time);
    if (k < 0 || !slotOf(track, k).on) continue;
    if (abs(slotOf(track, k).time - time) < P(17, 0.6) * samplesPerUs) return true;
  }
  return false;
}

/** A DME pulse is 3.5 µs wide, and has no dip where a reply has the gaps between its slots. */
function isWide(at: i32, peak: f64): bool {
  const reach = <i32>(1.1 * samplesPerUs);
  for (let i = at - reach; i <= at + reach; i++) if (getFloat(left, i) < 0.35 * peak) return false;
  return true;
}

/** Bit k is set if F1 and F2 were heard where they would be if this pulse were slot k. */
function bracketsRound(time: f64, energy: f64, _strictness: f64): i32 {
  const least = larger(P(18, 0.12) * energy, P(19, 3.5) * floorAt(time));
  let brackets = 0;
  for (let k = 0; k <= F2_SLOT; k++) {
    const first = time - k * slotSamples;
    if (envelopeAt(heard, first) > least && envelopeAt(heard, first + F2_SLOT * slotSamples) > least)
      brackets |= 1 << k;
  }
  return brackets;
}

function measurePulse(at: i32): void {
  let time = wide ? <f64>at : at + 0.25;
  let shape = wide ? bestCarrier(time) : shapeFor(0, PULSE_US);
  let energy: f64 = 0;
  for (let round = 0; round < 2; round++) {
    const reading = read(shape, time);
    const seen = pulsePower(reading) + 1e-9 * floorAt(time);
    const late = clamp(lateness(reading) / seen, -0.6, 0.6);
    energy = seen * (1 + square(late));
    time = tableTime(time) + late / shape.slope;
    if (wide) shape = shapeFor(shape.carrierMhz + clamp(sharpness(reading) / seen / shape.tilt, -0.5, 0.5), PULSE_US);
  }
  pulseTime = time;
  pulseSize = Math.sqrt(energy);
  pulseShape = shape;
}

function bestCarrier(time: f64): Shape {
  let best = shapeFor(0, PULSE_US);
  let most: f64 = 0;
  for (let mhz = lowestMhz + 0.4; mhz < highestMhz; mhz += 0.8) {
    const shape = shapeFor(mhz, PULSE_US);
    const seen = pulsePower(read(shape, time));
    if (seen <= most) continue;
    most = seen;
    best = shape;
  }
  return best;
}

/** Of the brackets that hold the pulse, the one that explains most; -1 if none is likely. */
function bestSlot(brackets: i32): i32 {
  let _covered = 0;
  for (let k = clz(brackets) - 31; k <= F2_SLOT - ctz(brackets); k++) {
    const time = pulseTime + k * slotSamples;
    const size = Math.sqrt(pulsePower(read(pulseShape, time))) / pulseSize;
    if (k !== 0 && isCovered(time, true)) {
      _covered |= 1 << (k + F2_SLOT);
      setFloat(suits, k, P(20, 0.7) * smaller(1, square(size)));
    } else setFloat(suits, k, size < 1 ? 1 - 4 * square(1 - size) : larger(P(21, 0.1), 1 - 4 * square(1 - size)));
  }
  let best = -1;
  let most: f64 = 0;
  for (let k = 0; k <= F2_SLOT; k++) {
    if ((brackets & (1 << k)) === 0) continue;
    let score = getFloat(suits, -k) + getFloat(suits, F2_SLOT - k);
    for (let slot = 1; slot < F2_SLOT; slot++)
      score += larger(0, getFloat(suits, slot - k)) * (slot === X_SLOT ? P(22, -0.5) : 1);
    if (score <= most) continue;
    most = score;
    best = k;
  }
  return best;
}

function begin(time: f64, shed: bool): void {
  const index = addTrack(time, pulseSize, pulseShape);
  const first = firstNeighbour(index);
  const end = endOfNeighbours(index);
  if (end - first > (shed ? 2 : MAX_NEIGHBOURS)) {
    removeTrack(index);
    return;
  }
  beginSweep();
  decideSlots(index);
  if (end - first === 1) {
    for (let round = 0; round < 2 && refine(trackAt(index)); round++) {
      beginSweep();
      decideSlots(index);
    }
  } else {
    refit(first, end);
    for (let i = first; i < end; i++) trackAt(i).stale = true;
  }
  updateRound(first, end);
}

/** Returns whether anything changed much. */
function refit(first: i32, end: i32): bool {
  let changed = false;
  for (let i = first; i < end; i++) if (refine(trackAt(i))) changed = true;
  beginSweep();
  for (let i = first; i < end; i++) decideSlots(i);
  return changed;
}

function updateRound(first: i32, end: i32): void {
  updateLeft(trackAt(first).time - 2 * slotSamples, trackAt(end - 1).time + reachSamples + slotSamples);
}

/** Fits each group of overlapping tracks until it rests, and drops the tracks that the rest can do without. */
function settleAll(): bool {
  for (let first = 0; first < trackCount; ) {
    let end = first + 1;
    let stale = trackAt(first).stale;
    for (; end < trackCount && trackAt(end).time - trackAt(end - 1).time < reachSamples; end++)
      stale = stale || trackAt(end).stale;
    first = stale ? settleGroup(first, end) : end;
  }
  return true;
}

function settleGroup(first: i32, end: i32): i32 {
  const from = trackAt(first).time - 2 * slotSamples;
  const to = trackAt(end - 1).time + reachSamples + slotSamples;
  while (true) {
    for (let round = 0; round < P(23, 3) && refit(first, end); round++);
    let weakest = -1;
    let least = P(24, 16);
    for (let i = first; i < end; i++) {
      const support = isShadow(i) ? -1 : supportOf(trackAt(i));
      trackAt(i).stale = false;
      if (support >= least) continue;
      least = support;
      weakest = i;
    }
    if (weakest < 0) break;
    reject(Rejection.Phantom, trackAt(weakest).time);
    removeTrack(weakest);
    end--;
    beginSweep();
    for (let i = first; i < end; i++) decideSlots(i);
  }
  updateLeft(from, to);
  return end;
}

/** The log of the odds that the track is needed. */
export function supportOf(track: Track): f64 {
  let support: f64 = 0;
  for (let k = 0; k <= SPI_SLOT; k = nextSlot(k)) {
    const odds = slotOf(track, k).odds;
    if (k === 0 || k === F2_SLOT) support += odds > 0 ? odds - P(3, 6) + P(2, 2.2) : -1000;
    else support += larger(0, odds - 0.7);
  }
  return support;
}

/** Whether a track only hugs the pulses of a much stronger one, as the error of a fit or a close echo does. */
function isShadow(index: i32): bool {
  const track = trackAt(index);
  for (let i = firstNeighbour(index), end = endOfNeighbours(index); i < end; i++) {
    const strong = trackAt(i);
    if (square(track.size) > P(60, 0.25) * square(strong.size)) continue;
    let clear = 0;
    for (let k = 0; k <= F2_SLOT; k++) {
      const near = slotNear(strong, slotTime(track, k));
      if (slotOf(track, k).on && (near < 0 || !slotOf(strong, near).on)) clear++;
    }
    if (clear === 0) return true;
  }
  return false;
}
