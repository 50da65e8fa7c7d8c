// A hit is a reply set against the interrogation before it. Here it learns how the replies around it may have harmed it.
import type { Reply } from '../core/observations.js';
import { F2_SLOT, SLOT_US, SPI_SLOT } from '../standard/codes.js';
import { type Mode, REPLY } from '../standard/limits.js';
import type { Run, Span } from './runs.js';

/** One interrogation, and the listening time after it. */
export interface Sweep {
  readonly index: number;
  readonly tS: number;
  readonly mode: Mode;
  /** The boresight, counted on through north. */
  readonly azimuthDeg: number | null;
  /** The time since the interrogation before. */
  readonly periodUs: number;
}

export interface Hit {
  readonly reply: Reply;
  readonly sweep: Sweep;
  /** The round trip: F1 less P3, the transponder's delay and the rig's. */
  readonly delayUs: number;
  /** `null` once its run has closed. */
  run: Run | null;
  /** The runs of the replies that overlap it. */
  overlaps: Span[] | null;
  /** The framing pulse stands on a pulse slot of another reply. */
  borrowedF1: boolean;
  borrowedF2: boolean;
  /** It repeats a stronger reply just before it. */
  echo: boolean;
  /** It has been found to answer its interrogation. */
  correlated: boolean;
}

/** From F1 to the end of SPI. */
const REPLY_LENGTH_US = SPI_SLOT * SLOT_US + REPLY.widthUs.max;
/** Pulses closer than this are one to a bracket detector. */
const SAME_PULSE_US = 0.25;
const ECHO_LOSS_DB = 4;

export function createHit(reply: Reply, sweep: Sweep, delayUs: number): Hit {
  return {
    reply,
    sweep,
    delayUs,
    run: null,
    overlaps: null,
    borrowedF1: false,
    borrowedF2: false,
    echo: false,
    correlated: false,
  };
}

/** Relates the last of one sweep's hits to those that it overlaps. */
export function markOverlaps(sweepHits: readonly Hit[]): void {
  const late = sweepHits[sweepHits.length - 1];
  for (let at = sweepHits.length - 2; at >= 0; at--) {
    const early = sweepHits[at];
    const apartUs = late.delayUs - early.delayUs;
    if (apartUs > REPLY_LENGTH_US) return;
    noteOverlap(early, late);
    noteOverlap(late, early);
    late.echo ||= late.reply.code === early.reply.code && early.reply.levelDbfs - late.reply.levelDbfs >= ECHO_LOSS_DB;
    const slot = Math.round(apartUs / SLOT_US);
    if (slot === 0 || Math.abs(apartUs - slot * SLOT_US) > SAME_PULSE_US) continue;
    if (slot <= F2_SLOT) early.borrowedF2 = true;
    if (slot <= F2_SLOT || (slot === SPI_SLOT && early.reply.spi)) late.borrowedF1 = true;
    if (slot === SPI_SLOT - F2_SLOT && early.reply.spi) late.borrowedF2 = true;
  }
}

function noteOverlap(hit: Hit, other: Hit): void {
  hit.overlaps ??= [];
  if (other.run) hit.overlaps.push(other.run.span);
}

/** True if nothing is known to have touched the reply. */
export function isClear(hit: Hit): boolean {
  return hit.overlaps === null && !hit.reply.garbled;
}
