// Brings tracks to rest: measuring them and deciding their slots by turns, and dropping those that are not needed.
import { samplesPerUs, wide } from './band';
import { weighPhases } from './coherence';
import { updateLeft } from './envelope';
import { noiseAt } from './noise';
import { refine, survey } from './refine';
import { Rejection, reject } from './rejections';
import { square } from './simd';
import { decideTrack, supportOf, sweep } from './slots';
import { SPI_SLOT } from './standard';
import {
  ALL_SLOTS,
  endOfNeighbours,
  firstNeighbour,
  reachSamples,
  removeTrack,
  shifted,
  slotNear,
  slotSamples,
  trackAt,
  trackCount,
} from './tracks';

/** A change by less than this share of a pulse's energy is not worth deciding the slots again. */
const AT_REST: f64 = 0.005;
/** A survey that changed the track by more than this began too far off to be trusted. */
const ROUGH_SURVEY: f64 = 0.08;
/** Below this, noise alone turns a slot now and then, and a lone reply gets a closer look. */
const WEAK_OVER_NOISE: f64 = 40;
const MAX_ROUNDS = 3;
/** The support, as a log of odds, that keeps a track in a group. */
const LEAST_SUPPORT: f64 = 16;
/** A shadow has less than this share of the power of the track that casts it. */
const SHADOW_RATIO: f64 = 0.4;

/** Two tracks this close in time and carrier are far more often one reply shared out than two. */
const TWIN_US: f64 = 0.3;
const TWIN_MHZ: f64 = 1;

/** The first fit of a new track. For a lone reply, it is the only one. */
export function fitNewTrack(index: i32): void {
  const first = firstNeighbour(index);
  const end = endOfNeighbours(index);
  if (end - first === 1) {
    const track = trackAt(index);
    const change = survey(track);
    const weak = square(track.size) < WEAK_OVER_NOISE * noiseAt(track.time);
    sweep(index, end);
    if (wide || weak || change > ROUGH_SURVEY) refit(index, end);
    if (weak && supportOf(track) > LEAST_SUPPORT) weighPhases(track);
  } else {
    sweep(index, index + 1);
    for (let i = first; i < end; i++) trackAt(i).stale = true;
  }
  updateLeftBetween(trackAt(first).time, trackAt(end - 1).time);
}

/** Returns whether the tracks had moved. */
function refit(first: i32, end: i32): bool {
  let moved = false;
  for (let i = first; i < end; i++) {
    const changed = refine(trackAt(i)) > AT_REST;
    trackAt(i).decided = changed ? 0 : ALL_SLOTS;
    moved = moved || changed;
  }
  for (let i = first; i < end; i++) decideTrack(i);
  return moved;
}

function updateLeftBetween(firstStart: f64, lastStart: f64): void {
  updateLeft(firstStart - slotSamples, lastStart + reachSamples);
}

/** Settles each group of touching tracks that has a stale one. */
export function settleGroups(): void {
  for (let first = 0; first < trackCount; ) {
    let end = first + 1;
    let stale = trackAt(first).stale;
    for (; end < trackCount && trackAt(end).time - trackAt(end - 1).time < reachSamples; end++) {
      stale = stale || trackAt(end).stale;
    }
    first = stale ? settleGroup(first, end) : end;
  }
}

/** Returns the group's new end. */
function settleGroup(first: i32, end: i32): i32 {
  const firstStart = trackAt(first).time;
  const lastStart = trackAt(end - 1).time;
  for (let round = 0; round < MAX_ROUNDS && refit(first, end); round++);
  for (let needless = leastNeeded(first, end); needless >= 0; needless = leastNeeded(first, end)) {
    // Only its neighbours are fitted again, so that a long group's cost grows with its length and no faster.
    const from = max(first, firstNeighbour(needless));
    const to = min(end, endOfNeighbours(needless)) - 1;
    reject(Rejection.Phantom, trackAt(needless).time);
    removeTrack(needless);
    end--;
    sweep(from, to);
    refit(from, to);
  }
  for (let i = first; i < end; i++) {
    trackAt(i).stale = false;
    trackAt(i).suspect = true;
  }
  updateLeftBetween(firstStart, lastStart);
  return end;
}

/** The track that the others can best do without, or -1 if all are needed. */
function leastNeeded(first: i32, end: i32): i32 {
  let weakest = -1;
  let least = LEAST_SUPPORT;
  for (let i = first; i < end; i++) {
    const support = isShadow(i) || isTwin(i) ? -1 : supportOf(trackAt(i));
    if (support >= least) continue;
    least = support;
    weakest = i;
  }
  return weakest;
}

/** Whether a track only hugs the pulses of a stronger one, as the error of a fit or a close echo does. */
function isShadow(index: i32): bool {
  const track = trackAt(index);
  for (let i = firstNeighbour(index), end = endOfNeighbours(index); i < end; i++) {
    const strong = trackAt(i);
    const clear = track.pulses & ~(1 << SPI_SLOT) & ~shifted(strong.pulses, slotNear(track, strong.time));
    if (clear === 0 && square(track.size) < SHADOW_RATIO * square(strong.size)) return true;
  }
  return false;
}

/** Whether a better supported track lies almost on top of this one. */
function isTwin(index: i32): bool {
  const track = trackAt(index);
  for (let i = max(0, index - 1); i < min(trackCount, index + 2); i++) {
    const other = trackAt(i);
    const close =
      abs(other.time - track.time) < TWIN_US * samplesPerUs && abs(other.carrierMhz - track.carrierMhz) < TWIN_MHZ;
    if (close && supportOf(other) > supportOf(track)) return true;
  }
  return false;
}
