// Finds Mode S frames and subtracts them, so that they make no false replies and hide few true ones.
//
//   |‾|_|‾|________|‾|_|‾|___________|bit|bit| ... 56 or 112 bits, a pulse in one half of each
//   0   1         3.5 4.5            8   9 µs
import { envelopeAt, floor, floorAt, left, length, nextPeak, samplesPerUs, UNIT_SHIFT, wide } from './band';
import { updateLeft } from './envelope';
import { cancelFrame, DATA_US, SHORT_BITS } from './mode-s-cancel';
import { meanBelow } from './noise';
import { Rejection, reject } from './rejections';
import { getFloat, larger, setFloat, smaller } from './simd';
import { log, P } from './tune';

export function removeFrames(_shed: bool): void {
  const ratio = P(30, 6);
  for (let at = nextPeak(0, ratio); at < length; at = nextPeak(at + 1, ratio)) {
    let most = contrast(at);
    if (most <= 0 || emptyBits(at, 0, preambleLevel(at), 8) >= 8) continue;
    // A reply's pulses or a filter's ringing can mimic a preamble just before the real one.
    for (let next = at + 1, end = at + <i32>(DATA_US * samplesPerUs); next < end; next++) {
      const rival =
        getFloat(left, next) > getFloat(left, next + 1) && getFloat(left, next) >= getFloat(left, next - 1)
          ? contrast(next)
          : 0;
      if (rival <= most * P(31, 1.3)) continue;
      most = rival;
      at = next;
    }
    const level = preambleLevel(at);
    const empty = emptyBits(at, SHORT_BITS, level, 28);
    const bits = cancelFrame(centreOf(at), level, empty < 28, empty < 3);
    const end = at + (DATA_US + bits) * samplesPerUs;
    updateLeft(at - 2 * samplesPerUs, end + 2 * samplesPerUs);
    raiseFloor(at, min(<i32>end, length), level);
    reject(Rejection.ModeS, at);
    at += <i32>(2 * samplesPerUs);
  }
}

function centreOf(at: i32): f64 {
  return wide ? at : at + 0.25;
}

function chipAt(at: i32, us: f64): f64 {
  return envelopeAt(left, centreOf(at) + us * samplesPerUs);
}

/** The power of the weakest of the four pulses. */
function preambleLevel(at: i32): f64 {
  return smaller(smaller(getFloat(left, at), chipAt(at, 1)), smaller(chipAt(at, 3.5), chipAt(at, 4.5)));
}

/** By how much the preamble's pulses stand above its silences; not positive if there is no preamble. */
function contrast(at: i32): f64 {
  const level = preambleLevel(at);
  if (level < P(32, 4) * floorAt(at)) return 0;
  let filled = smaller(level, chipAt(at, 2.25));
  for (let us = 5.75; us < 7; us += 0.5) filled += smaller(level, chipAt(at, us));
  return level * P(33, 0.8) - filled / 4;
}

/** How many of 56 bits have no pulse, counting no further than `enough`. The window's end is no fault of the frame. */
function emptyBits(at: i32, firstBit: i32, level: f64, enough: i32): i32 {
  const least = larger(P(34, 0.3) * level, P(35, 2.5) * floorAt(at));
  let empty = 0;
  for (let bit = firstBit; bit < firstBit + SHORT_BITS && empty < enough; bit++) {
    if (larger(chipAt(at, DATA_US + bit), chipAt(at, DATA_US + bit + 0.5)) >= least) continue;
    if (bit > 24 && at + (DATA_US + bit) * samplesPerUs > length) break;
    empty++;
  }
  return empty;
}

/** What the subtraction left counts as noise. Replies under the frame are too brief to raise the measure. */
function raiseFloor(from: i32, to: i32, level: f64): void {
  let rest = meanBelow(left, from, to, level * P(36, 1));
  for (let round = 0; round < 2; round++) rest = meanBelow(left, from, to, P(37, 3) * rest);
  log(1, from / samplesPerUs, (to - from) / samplesPerUs, level / floorAt(from), rest / floorAt(from), 0, 0, 0);
  rest *= wide ? P(38, 0.6) : P(39, 1);
  for (let unit = from >> UNIT_SHIFT; unit <= to >> UNIT_SHIFT; unit++)
    setFloat(floor, unit, larger(getFloat(floor, unit), rest));
}
