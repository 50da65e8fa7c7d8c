// Decides which tracks are replies, and which of their slots are in doubt.
import { envelopeAt, floorAt, highestNear, left, length, samplesPerUs, wide } from './band';
import { meanBelow } from './noise';
import { Rejection, reject } from './rejections';
import { supportOf } from './search';
import { larger, square } from './simd';
import { F2_SLOT, SPI_SLOT, X_SLOT } from './standard';
import { endOfNeighbours, firstNeighbour, nextSlot, slotOf, slotSamples, slotTime, Track, trackAt } from './tracks';
import { log, P } from './tune';

export const WITHHELD = -1;
const C2_SLOT = 3;

/** Bit k is set if slot k holds a pulse. */
export function pulsesOf(track: Track): i32 {
  let pulses = 0;
  for (let k = 0; k <= SPI_SLOT; k = nextSlot(k)) pulses |= (<i32>slotOf(track, k).on) << k;
  return pulses;
}

/** The slots in doubt, as bits, or WITHHELD. */
export function judge(index: i32, thresholdRatio: f64): i32 {
  const track = trackAt(index);
  const energy = square(track.size);
  const support = supportOf(track);
  const noise = larger(floorAt(track.time), floorAt(slotTime(track, F2_SLOT)));
  if (support < P(25, 24) * thresholdRatio || energy < P(26, 11) * noise * thresholdRatio)
    return withhold(Rejection.Weak, track);
  if (isEcho(index)) return withhold(Rejection.Echo, track);
  const neighbours = endOfNeighbours(index) - firstNeighbour(index) - 1;
  const rest = restRound(track);
  log(2, track.time / samplesPerUs, pulsesOf(track), 0, energy / noise, energy / rest, neighbours, support);
  if (energy < P(27, 10) * rest * thresholdRatio) return withhold(Rejection.Crowd, track);
  if (neighbours > 1 && support < P(52, 90)) return withhold(Rejection.Crowd, track);
  if (neighbours > 0 && slotOf(track, X_SLOT).odds > 3) return withhold(Rejection.Crowd, track);
  const stray = larger(P(53, 0.5) * energy, 16 * noise);
  if (support < P(54, 280) && gridGoesOn(track, stray)) return withhold(Rejection.Phantom, track);
  if (slotOf(track, SPI_SLOT).on && slotOf(track, C2_SLOT).on) reject(Rejection.Phantom, track.time);
  const unexplained =
    highestNear(left, slotTime(track, X_SLOT), X_SLOT * slotSamples) > larger(P(29, 0.3) * energy, 16 * noise);
  if (unexplained || (neighbours > 1 && hasShakyPeer(index))) return doubtsBelow(track, 8) | leastSure(track);
  return neighbours > 0 ? doubtsBelow(track, P(28, 1)) : 0;
}

function withhold(reason: Rejection, track: Track): i32 {
  reject(reason, track.time);
  return WITHHELD;
}

/** The power that nothing explains round a track, on the scale of the floor. */
function restRound(track: Track): f64 {
  const from = max(0, <i32>(track.time - 3 * slotSamples));
  const to = min(length, <i32>slotTime(track, SPI_SLOT));
  return meanBelow(left, from, to, Infinity) / (wide ? 2 : 1.3);
}

/** Whether unexplained pulses carry the grid on, so that F1 and F2 may be just two pulses of something longer. */
function gridGoesOn(track: Track, least: f64): bool {
  for (let k = 1; k <= 8; k++) {
    if (larger(envelopeAt(left, slotTime(track, -k)), envelopeAt(left, slotTime(track, F2_SLOT + k))) > least)
      return true;
  }
  return false;
}

function hasShakyPeer(index: i32): bool {
  const track = trackAt(index);
  for (let i = firstNeighbour(index), end = endOfNeighbours(index); i < end; i++) {
    const other = trackAt(i);
    const overlaps = i !== index && abs(other.time - track.time) < (F2_SLOT + 1) * slotSamples;
    if (overlaps && other.size > track.size / 2 && supportOf(other) < P(55, 90)) return true;
  }
  return false;
}

/** The code slots whose odds are less than `sure` either way. */
function doubtsBelow(track: Track, sure: f64): i32 {
  let doubts = 0;
  for (let k = 1; k < F2_SLOT; k++) {
    const rest = envelopeAt(left, slotTime(track, k));
    const spoiled = rest > larger(P(29, 0.3) * square(track.size), 10 * floorAt(track.time));
    if (k !== X_SLOT && (spoiled || abs(slotOf(track, k).odds) < sure)) doubts |= 1 << k;
  }
  return doubts;
}

function leastSure(track: Track): i32 {
  let least = 1;
  for (let k = 2; k < F2_SLOT; k++)
    if (k !== X_SLOT && abs(slotOf(track, k).odds) < abs(slotOf(track, least).odds)) least = k;
  return 1 << least;
}

/** A much weaker copy of a reply that came just before. */
function isEcho(index: i32): bool {
  const track = trackAt(index);
  for (let i = firstNeighbour(index), end = endOfNeighbours(index); i < end; i++) {
    const source = trackAt(i);
    const delayUs = (track.time - source.time) / samplesPerUs;
    if (square(track.size) > 0.2 * square(source.size) || delayUs < -2 || delayUs > 10) continue;
    let differences = 0;
    for (let k = 1; k < F2_SLOT; k++) {
      const slot = slotOf(track, k);
      if (slot.on !== slotOf(source, k).on && abs(slot.odds) > 3 && slot.shared < square(track.size)) differences++;
    }
    if (differences <= 1) return true;
  }
  return false;
}
