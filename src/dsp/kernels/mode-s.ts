// Finds Mode S frames and subtracts them, so that they make no false replies and hide few true ones.
//
//   |‾|_|‾|________|‾|_|‾|___________|bit|bit| ... 56 or 112 bits, a pulse in one half of each
//   0   1         3.5 4.5            8   9 µs
import { envelopeAt, floorAt, left, length, nextPeak, peakTime, samplesPerUs } from './band';
import { updateLeft } from './envelope';
import { cancelFrame, DATA_US, LONG_BITS, SHORT_BITS } from './mode-s-cancel';
import { Rejection, reject } from './rejections';
import { findRun, raiseFloor, runFrom, runTo } from './runs';
import { getFloat, larger, smaller } from './simd';
import { log, P } from './tune';

export function removeFrames(shed: bool): void {
  for (let at = 0; findRun(at, length, P(49, 46)); ) {
    const from = runFrom;
    at = runTo;
    if (shed || !cancelFrames(from, at)) reject(Rejection.ModeS, from);
    for (let round = 0; round < 2; round++) {
      for (let next = from; findRun(next, at, P(50, 26)); next = runTo) raiseFloor(runFrom, runTo, 0);
    }
  }
}

/** Subtracts each frame of a run whose preamble can be seen. Returns whether there was one. */
function cancelFrames(from: i32, to: i32): bool {
  const last = to - <i32>(SHORT_BITS * samplesPerUs);
  let found = false;
  for (let at = nextPreamble(max(0, from - <i32>(10 * samplesPerUs)), last); at < last; at = nextPreamble(at, last)) {
    const level = preambleLevel(at);
    const roomBits = (to - at) / samplesPerUs - DATA_US;
    const bits = cancelFrame(peakTime(at), level, roomBits > LONG_BITS - 8 || to >= length);
    const end = min(length, at + <i32>((DATA_US + bits) * samplesPerUs));
    updateLeft(at - 2 * samplesPerUs, end + 2 * samplesPerUs);
    raiseFloor(at, end, P(51, 0.005) * level);
    log(
      1,
      at / samplesPerUs,
      (end - at) / samplesPerUs,
      level / floorAt(at - 20),
      floorAt(at) / floorAt(at - 20),
      0,
      0,
      0,
    );
    reject(Rejection.ModeS, at);
    found = true;
    at += <i32>(2 * samplesPerUs);
  }
  return found;
}

/** The sample of the next preamble's first pulse, or `to`. */
function nextPreamble(from: i32, to: i32): i32 {
  let best = to;
  let most: f64 = 0;
  for (let at = nextPeak(from, to, P(30, 6)); at < to; at = nextPeak(at + 1, to, P(30, 6))) {
    const seen = contrast(at);
    if (seen <= most * P(31, 1.3) || !hasData(at)) continue;
    // A reply's pulses or a filter's ringing can mimic a preamble just before the real one.
    if (most === 0) to = min(to, at + <i32>(DATA_US * samplesPerUs));
    most = seen;
    best = at;
  }
  return best;
}

function chipAt(at: i32, us: f64): f64 {
  return envelopeAt(left, peakTime(at) + us * samplesPerUs);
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

/** Whether the first bits hold pulses about as strong as the preamble's. */
function hasData(at: i32): bool {
  const least = P(34, 0.3) * preambleLevel(at);
  let empty = 0;
  for (let bit = 0; bit < 16; bit++)
    empty += <i32>(larger(chipAt(at, DATA_US + bit), chipAt(at, DATA_US + bit + 0.5)) < least);
  return empty <= 3;
}
