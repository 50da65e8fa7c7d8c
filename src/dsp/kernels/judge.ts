// Decides which tracks are replies, and which of their slots are in doubt.
import { envelopeAt, floorAt, left, length, samplesPerUs, wide } from './band';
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
  const noise = larger(floorAt(track.time), floorAt(slotTime(track, F2_SLOT)));
  const from = max(0, <i32>(track.time - 3 * slotSamples));
  const to = min(length, <i32>slotTime(track, SPI_SLOT));
  const rest = meanBelow(left, from, to, Infinity) / (wide ? 2 : 1.3);
  const neighbours = endOfNeighbours(index) - firstNeighbour(index) - 1;
  const doubts = doubtsOf(track, neighbours > 0 || rest > 2 * noise);
  log(
    2,
    track.time / samplesPerUs,
    pulsesOf(track),
    doubts,
    energy / noise,
    energy / rest,
    neighbours,
    supportOf(track),
  );
  if (supportOf(track) < P(25, 24) * thresholdRatio || energy < P(26, 11) * noise * thresholdRatio)
    return withhold(Rejection.Weak, track);
  if (isEcho(index)) return withhold(Rejection.Echo, track);
  if (energy < P(27, 10) * rest * thresholdRatio) return withhold(Rejection.Crowd, track);
  if (
    slotOf(track, X_SLOT).on &&
    ((neighbours > 0 && slotOf(track, X_SLOT).odds > 3) || (energy < 30 * rest && rest > 2 * noise))
  )
    return withhold(Rejection.Crowd, track);
  if (slotOf(track, SPI_SLOT).on && slotOf(track, C2_SLOT).on) reject(Rejection.Phantom, track.time);
  return doubts;
}

function withhold(reason: Rejection, track: Track): i32 {
  reject(reason, track.time);
  return WITHHELD;
}

function doubtsOf(track: Track, overlapped: bool): i32 {
  if (!overlapped) return 0;
  let doubts = 0;
  for (let k = 1; k < F2_SLOT; k++) {
    const unsure = abs(slotOf(track, k).odds) < P(28, 1);
    if (
      k !== X_SLOT &&
      (unsure ||
        envelopeAt(left, slotTime(track, k)) > P(29, 0.3) * square(track.size) + 4 * floorAt(slotTime(track, k)))
    )
      doubts |= 1 << k;
  }
  return doubts;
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
