// False targets that show in their own replies, with no help from tracks.
import { codeToAltitudeFt } from '../standard/altitude.js';
import type { Hit } from './hits.js';
import type { Target } from './resolve.js';

/** The share of a target's hits that must show a fault. */
const MOST = 0.6;
/** Periods closer than this put a late reply in the same range gate. */
const SAME_PERIOD_US = 0.5;
/** No antenna's main beam is this wide. */
const RING_DEG = 100;

function mostly(hits: readonly Hit[], shows: (hit: Hit) => boolean): boolean {
  return hits.filter(shows).length >= MOST * hits.length;
}

/** A bracket made of the pulses of two aircraft, or of C2 and SPI. */
export function isPhantom({ hits }: Target): boolean {
  return mostly(hits, (hit) => hit.borrowed);
}

/** A weaker copy just behind an aircraft, by way of the ground. Two aircraft on one code differ in Mode C. */
export function isEcho({ hits }: Target): boolean {
  return (['A', 'C'] as const).every((mode) =>
    mostly(
      hits.filter((hit) => hit.sweep.mode === mode),
      (hit) => hit.echo,
    ),
  );
}

export function runLengthDeg({ hits }: Target): number | null {
  const [firstDeg, lastDeg] = [hits[0].sweep.azimuthDeg, hits[hits.length - 1].sweep.azimuthDeg];
  return firstDeg === null || lastDeg === null ? null : Math.abs(lastDeg - firstDeg);
}

/** Side-lobe replies that go on round the scan with no main beam among them. */
export function isRing(target: Target): boolean {
  return (runLengthDeg(target) ?? 0) > RING_DEG;
}

/**
 * Replies to the interrogation before, from beyond the range that a period holds. Under a stagger they share a delay
 * only after periods of one length. With none, they show by answering in the wrong mode, and by being `faint`.
 */
export function isSecondTimeAround({ hits, identity, altitude }: Target, staggered: boolean, faint: boolean): boolean {
  if (staggered) {
    const { periodUs } = hits[hits.length >> 1].sweep;
    const alike = hits.filter((hit) => Math.abs(hit.sweep.periodUs - periodUs) < SAME_PERIOD_US).length;
    return alike >= 0.85 * hits.length;
  }
  if (!faint || !identity?.valid || !altitude?.valid) return false;
  const isModeC = (code: number): boolean => code === 0 || codeToAltitudeFt(code) !== null;
  return isModeC(identity.code) && !isModeC(altitude.code);
}
