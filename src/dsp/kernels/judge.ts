// Decides which tracks are replies, and which of their slots are in doubt. Support and odds are natural logs.
import { envelopeAt, floorAt, heard, highestNear, left, length, samplesPerUs, wide } from './band';
import { meanBelow, noiseAt } from './noise';
import { Rejection, reject } from './rejections';
import { larger, square } from './simd';
import { supportOf } from './slots';
import { F2_SLOT, SPI_SLOT, X_SLOT } from './standard';
import {
  CODE_SLOTS,
  endOfNeighbours,
  firstNeighbour,
  has,
  slotOf,
  slotSamples,
  slotTime,
  Track,
  trackAt,
} from './tracks';

export const WITHHELD = -1;

/** Noise alone all but never reaches both of these. */
const LEAST_SUPPORT: f64 = 24;
const LEAST_OVER_NOISE: f64 = 11;
/** What a Mode S frame leaves behind is spikier than noise. A floor this far over the noise shows one. */
const LEAST_SUPPORT_UNDER_FRAME: f64 = 48;
const FRAME_FLOOR: f64 = 1.5;
/** A lone reply is withheld if noise is expected to have turned this many of its slots. */
const MOST_ERRORS: f64 = 0.36;
/** Beyond these odds, a slot's chance of error is too small to count. */
const CERTAIN_ODDS: f64 = 6;
/** A pulse must stand this far over the mean of what nothing explains round it. */
const LEAST_OVER_REST: f64 = 10;
/** Three tracks or more can explain almost anything between them, so each needs more support to be believed. */
const PILE_SUPPORT: f64 = 90;
/** A track with less support than this has few pulses, and may be a chance pair in a longer train. */
const SPARSE_SUPPORT: f64 = 280;
const TRAIN_SLOTS = 8;
/** An unexplained pulse matters if it has this share of the track's power, and stands this far over the noise. */
const STRAY_SHARE: f64 = 0.3;
const STRAY_OVER_NOISE: f64 = 16;
/** A slot is in doubt under these odds either way: in a sound fit, and in one that leaves pulses unexplained. */
const SURE_ODDS: f64 = 1;
const SURE_ODDS_UNSOUND: f64 = 8;
const CLEAR_ODDS: f64 = 3;
/** A slot cannot be seen under a pulse this many times stronger. */
const BLINDING_RATIO: f64 = 30;
/** An echo has less than this share of its source's power, and comes this soon after it. */
const ECHO_SHARE: f64 = 0.2;
const ECHO_US: f64 = 10;

/** The slots in doubt, or WITHHELD. */
export function judge(index: i32, thresholdRatio: f64): i32 {
  const track = trackAt(index);
  const energy = square(track.size);
  const support = supportOf(track);
  const noise = larger(floorAt(track.time), floorAt(slotTime(track, F2_SLOT)));
  const stray = larger(STRAY_SHARE * energy, STRAY_OVER_NOISE * noise);
  const neighbours = endOfNeighbours(index) - firstNeighbour(index) - 1;
  const underFrame = noise > FRAME_FLOOR * noiseAt(track.time);
  const overlapped = neighbours > 0 || underFrame;
  const leastSupport = underFrame ? LEAST_SUPPORT_UNDER_FRAME : LEAST_SUPPORT;
  const faint = support < leastSupport * min(1, thresholdRatio);
  if (faint || energy < LEAST_OVER_NOISE * noise * thresholdRatio) return withhold(Rejection.Weak, track);
  if (!overlapped && expectedErrors(track) * thresholdRatio > MOST_ERRORS) return withhold(Rejection.Weak, track);
  if (neighbours > 0 && isEcho(index)) return withhold(Rejection.Echo, track);
  if (energy < LEAST_OVER_REST * restRound(track) * thresholdRatio || isPiledUp(track, neighbours, support)) {
    return withhold(Rejection.Crowd, track);
  }
  if (repeats(track) || (support < SPARSE_SUPPORT && gridGoesOn(track, stray)))
    return withhold(Rejection.Phantom, track);
  // C2 and SPI are as far apart as F1 and F2. This track explains them, so they never start one of their own.
  if (has(track.pulses, SPI_SLOT) && has(track.pulses, SPI_SLOT - F2_SLOT)) reject(Rejection.Phantom, track.time);
  const unexplained = highestNear(left, slotTime(track, X_SLOT), X_SLOT * slotSamples) > stray;
  // A track is still stale if its group was not settled, under overload.
  if (unexplained || track.stale || (neighbours > 1 && hasShakyPeer(index))) {
    return doubtfulSlots(track, SURE_ODDS_UNSOUND, stray) | (1 << leastSureSlot(track));
  }
  return overlapped ? doubtfulSlots(track, SURE_ODDS, stray) : 0;
}

function withhold(reason: Rejection, track: Track): i32 {
  reject(reason, track.time);
  return WITHHELD;
}

function expectedErrors(track: Track): f64 {
  let errors: f64 = 0;
  for (let rest = CODE_SLOTS; rest !== 0; rest &= rest - 1) {
    const odds = abs(slotOf(track, ctz(rest)).odds);
    if (odds < CERTAIN_ODDS) errors += 1 / (1 + Math.exp(odds));
  }
  return errors;
}

/** The power that nothing explains round a track. Noise reads higher in `left`, which is the best of several filters. */
function restRound(track: Track): f64 {
  const from = max(0, <i32>(track.time - 3 * slotSamples));
  const to = min(length, <i32>slotTime(track, SPI_SLOT));
  return meanBelow(left, from, to, Infinity) / (wide ? 2 : 1.3);
}

/** Transponders leave X empty, so in an overlap a pulse there shows that the track is made of others' pulses. */
function isPiledUp(track: Track, neighbours: i32, support: f64): bool {
  return (neighbours > 1 && support < PILE_SUPPORT) || (neighbours > 0 && slotOf(track, X_SLOT).odds > CLEAR_ODDS);
}

/** Whether unexplained pulses carry the grid on before F1 or after F2. */
function gridGoesOn(track: Track, stray: f64): bool {
  for (let k = 1; k <= TRAIN_SLOTS; k++) {
    if (envelopeAt(left, slotTime(track, -k)) > stray || envelopeAt(left, slotTime(track, F2_SLOT + k)) > stray)
      return true;
  }
  return false;
}

/** Whether each pulse is heard again a bracket's length before and after, as in a jammer's steady train. */
function repeats(track: Track): bool {
  for (let rest = track.pulses; rest !== 0; rest &= rest - 1) {
    if (!isHeardAgain(track, ctz(rest), -F2_SLOT) || !isHeardAgain(track, ctz(rest), F2_SLOT)) return false;
  }
  return true;
}

function isHeardAgain(track: Track, k: i32, slotsLater: i32): bool {
  const ratio = envelopeAt(heard, slotTime(track, k + slotsLater)) / envelopeAt(heard, slotTime(track, k));
  return ratio > 0.5 && ratio < 2;
}

/** Whether a track of about the same strength overlaps this one and is itself not believed. */
function hasShakyPeer(index: i32): bool {
  const track = trackAt(index);
  for (let i = firstNeighbour(index), end = endOfNeighbours(index); i < end; i++) {
    const other = trackAt(i);
    const overlaps = i !== index && abs(other.time - track.time) < (F2_SLOT + 1) * slotSamples;
    if (overlaps && other.size > track.size / 2 && supportOf(other) < PILE_SUPPORT) return true;
  }
  return false;
}

function doubtfulSlots(track: Track, sureOdds: f64, stray: f64): i32 {
  let doubts = 0;
  for (let rest = CODE_SLOTS; rest !== 0; rest &= rest - 1) {
    const k = ctz(rest);
    const slot = slotOf(track, k);
    const spoiled = slot.shared > BLINDING_RATIO * square(track.size) || envelopeAt(left, slotTime(track, k)) > stray;
    if (spoiled || abs(slot.odds) < sureOdds) doubts |= 1 << k;
  }
  return doubts;
}

function leastSureSlot(track: Track): i32 {
  let least = ctz(CODE_SLOTS);
  for (let rest = CODE_SLOTS; rest !== 0; rest &= rest - 1) {
    if (abs(slotOf(track, ctz(rest)).odds) < abs(slotOf(track, least).odds)) least = ctz(rest);
  }
  return least;
}

/** A much weaker copy of a reply that came just before, or a filter's ringing ahead of one. */
function isEcho(index: i32): bool {
  const track = trackAt(index);
  for (let i = firstNeighbour(index), end = endOfNeighbours(index); i < end; i++) {
    const source = trackAt(i);
    const delay = track.time - source.time;
    const follows = delay > -slotSamples && delay < ECHO_US * samplesPerUs;
    if (follows && square(track.size) < ECHO_SHARE * square(source.size) && clearDifferences(track, source) <= 1)
      return true;
  }
  return false;
}

function clearDifferences(track: Track, source: Track): i32 {
  let count = 0;
  for (let rest = (track.pulses ^ source.pulses) & CODE_SLOTS; rest !== 0; rest &= rest - 1) {
    const slot = slotOf(track, ctz(rest));
    if (abs(slot.odds) > CLEAR_ODDS && slot.shared < square(track.size)) count++;
  }
  return count;
}
