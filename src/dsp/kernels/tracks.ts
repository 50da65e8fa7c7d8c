// A track is a reply that may be there: a grid of slots with one amplitude and one shape. Tracks stand in order of
// time, and each pulse that a track holds has been subtracted from the signal.
import { samplesPerUs } from './band';
import { subtract } from './pulse';
import { Shape } from './shapes';
import { allocateFloats, floatAt, nearestInt } from './simd';
import { F2_SLOT, SLOT_US, SPI_SLOT } from './standard';

/** Room for one track in this time bounds the work that a jammer can cause. */
const US_PER_TRACK: f64 = 10;

@unmanaged
export class Slot {
  /** The pulse's centre, shape and complex size, as subtracted. */
  time: f64;
  sizeRe: f64;
  sizeIm: f64;
  shape: Shape;
  on: bool;
  /** The log of the odds that the slot holds a pulse. */
  odds: f64;
  /** The power that another track's pulse, sure or likely, puts into a reading of this slot. */
  shared: f64;
  /** The last sweep that decided it. */
  sweep: i32;
}

@unmanaged
export class Track {
  /** The centre of slot 0. */
  time: f64;
  /** The size of each pulse: the root of its energy. */
  size: f64;
  carrierMhz: f64;
  widthUs: f64;
  shape: Shape;
  /** A neighbour has come or gone since its last fit. */
  stale: bool;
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
  for (let i = 0; i < maxTracks; i++) store<usize>(floatAt(order, i), heap.alloc(trackBytes()));
}

function trackBytes(): usize {
  return slotOffset(SPI_SLOT + 1);
}

function slotOffset(index: i32): usize {
  return ((offsetof<Track>() + 7) & ~7) + index * ((offsetof<Slot>() + 7) & ~7);
}

export function trackAt(index: i32): Track {
  return load<Track>(floatAt(order, index));
}

export function slotOf(track: Track, index: i32): Slot {
  return changetype<Slot>(changetype<usize>(track) + slotOffset(index));
}

export function slotTime(track: Track, index: i32): f64 {
  return track.time + index * slotSamples;
}

/** Steps through F1 to F2 and then SPI. */
export function nextSlot(index: i32): i32 {
  return index === F2_SLOT ? SPI_SLOT : index + 1;
}

/** The track's slot nearest to `time`, or -1 if it has none there. */
export function slotNear(track: Track, time: f64): i32 {
  const index = nearestInt((time - track.time) / slotSamples);
  return <u32>index <= <u32>F2_SLOT || index === SPI_SLOT ? index : -1;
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
  track.time = time;
  track.size = size;
  track.shape = shape;
  track.carrierMhz = shape.carrierMhz;
  track.widthUs = shape.widthUs;
  track.stale = false;
  for (let k = 0; k <= SPI_SLOT; k++) {
    slotOf(track, k).on = false;
    slotOf(track, k).sweep = 0;
  }
  return index;
}

/** Gives its pulses back to the signal. */
export function removeTrack(index: i32): void {
  const track = trackAt(index);
  for (let k = 0; k <= SPI_SLOT; k = nextSlot(k)) release(slotOf(track, k));
  trackCount--;
  for (let i = index; i < trackCount; i++) store<Track>(floatAt(order, i), trackAt(i + 1));
  store<Track>(floatAt(order, trackCount), track);
}

export function release(slot: Slot): void {
  if (slot.on) subtract(slot.shape, slot.time, -slot.sizeRe, -slot.sizeIm);
  slot.on = false;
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
