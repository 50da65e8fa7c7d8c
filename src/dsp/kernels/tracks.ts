// A track is a reply that may be there: a grid of slots with one amplitude and one shape. Tracks stand in order of
// time, and each pulse that a track holds has been subtracted from the signal. A set of slots has bit k for slot k.
import { samplesPerUs } from './band';
import { subtract } from './pulse';
import { Shape } from './shapes';
import { allocateFloats, floatAt, nearestInt } from './simd';
import { F2_SLOT, SLOT_US, SPI_SLOT, X_SLOT } from './standard';

/** Room for one track in this time bounds the work that a jammer can cause. */
const US_PER_TRACK: f64 = 10;

export const FRAMING_SLOTS = 1 | (1 << F2_SLOT);
export const CODE_SLOTS = ((1 << F2_SLOT) - 2) & ~(1 << X_SLOT);
export const RARE_SLOTS = (1 << X_SLOT) | (1 << SPI_SLOT);
export const ALL_SLOTS = FRAMING_SLOTS | CODE_SLOTS | RARE_SLOTS;

@unmanaged
export class Slot {
  /** The pulse's centre, complex size and shape, as subtracted. */
  time: f64;
  sizeRe: f64;
  sizeIm: f64;
  shape: Shape;
  /** The log of the odds that the slot holds a pulse. */
  odds: f64;
  /** The power that another track's pulse, sure or likely, puts into a reading of this slot. */
  shared: f64;
}

@unmanaged
export class Track {
  shape: Shape;
  /** The slots that hold a pulse. */
  pulses: i32;
  /** The slots that the sweep under way has decided already, together with another track's. */
  decided: i32;
  /** A neighbour has come since it was last settled. */
  stale: bool;
  /** Another reply may hide under it. */
  suspect: bool;
  /** The centre of slot 0. */
  time: f64;
  /** The size of each pulse: the root of its energy. */
  size: f64;
  carrierMhz: f64;
  widthUs: f64;
}

export let trackCount = 0;
export let maxTracks = 0;
export let slotSamples: f64 = 0;
/** Tracks that start further apart than this do not touch. */
export let reachSamples: f64 = 0;
let order: usize = 0;

export function configureTracks(maxSamples: i32): void {
  slotSamples = SLOT_US * samplesPerUs;
  reachSamples = (SPI_SLOT + 1) * slotSamples;
  maxTracks = <i32>(maxSamples / samplesPerUs / US_PER_TRACK);
  order = allocateFloats(maxTracks);
  for (let i = 0; i < maxTracks; i++) store<usize>(floatAt(order, i), heap.alloc(slotOffset(SPI_SLOT + 1)));
}

/** A track's slots follow it in memory. */
function slotOffset(k: i32): usize {
  return offsetof<Track>() + k * offsetof<Slot>();
}

export function trackAt(index: i32): Track {
  return load<Track>(floatAt(order, index));
}

export function slotOf(track: Track, k: i32): Slot {
  return changetype<Slot>(changetype<usize>(track) + slotOffset(k));
}

export function slotTime(track: Track, k: i32): f64 {
  return track.time + k * slotSamples;
}

export function has(slots: i32, k: i32): bool {
  return <u32>k < 32 && ((slots >> k) & 1) !== 0;
}

/** The place on the track's grid nearest to `time`. It may be outside the track. */
export function slotNear(track: Track, time: f64): i32 {
  return nearestInt((time - track.time) / slotSamples);
}

/** A set of slots moved `by` places later. */
export function shifted(slots: i32, by: i32): i32 {
  return by >= 0 ? slots << by : slots >> -by;
}

export function clearTracks(): void {
  trackCount = 0;
}

/** The index of the first track that starts at or after `time`. */
export function firstTrackFrom(time: f64): i32 {
  let index = trackCount;
  // Most searches are for the newest tracks.
  for (let step = 1; index > 0 && trackAt(index - 1).time >= time; step <<= 1) index = max(0, index - step);
  while (index < trackCount && trackAt(index).time < time) index++;
  return index;
}

/** Returns the new track's index. It holds no pulse yet. */
export function addTrack(time: f64, size: f64, shape: Shape): i32 {
  const index = firstTrackFrom(time);
  const track = trackAt(trackCount);
  for (let i = trackCount++; i > index; i--) store<Track>(floatAt(order, i), trackAt(i - 1));
  store<Track>(floatAt(order, index), track);
  track.shape = shape;
  track.pulses = 0;
  track.stale = false;
  track.suspect = false;
  track.time = time;
  track.size = size;
  track.carrierMhz = shape.carrierMhz;
  track.widthUs = shape.widthUs;
  return index;
}

export function removeTrack(index: i32): void {
  const track = trackAt(index);
  release(track, ALL_SLOTS);
  trackCount--;
  for (let i = index; i < trackCount; i++) store<Track>(floatAt(order, i), trackAt(i + 1));
  store<Track>(floatAt(order, trackCount), track);
}

/** Gives the pulses of some slots back to the signal. */
export function release(track: Track, slots: i32): void {
  for (let rest = track.pulses & slots; rest !== 0; rest &= rest - 1) {
    const slot = slotOf(track, ctz(rest));
    subtract(slot.shape, slot.time, -slot.sizeRe, -slot.sizeIm);
  }
  track.pulses &= ~slots;
}

/** The first of the tracks that touch track `index`, itself included. */
export function firstNeighbour(index: i32): i32 {
  const from = trackAt(index).time - reachSamples;
  while (index > 0 && trackAt(index - 1).time > from) index--;
  return index;
}

/** One past the last of them. */
export function endOfNeighbours(index: i32): i32 {
  const to = trackAt(index).time + reachSamples;
  do index++;
  while (index < trackCount && trackAt(index).time < to);
  return index;
}
