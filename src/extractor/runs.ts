// The defruiter. An aircraft answers at the same delay sweep after sweep, and so builds a run; fruit stays alone.
import { clamp } from '../core/maths.js';
import type { Hit } from './hits.js';

/** Jitter of ±0.1 µs (3.1.1.7.10), 0.2 µs between the modes, and the decoder's own error. */
const GATE_US = 0.4;
/** The delay follows about this many of the latest hits. */
const FOLLOWED_HITS = 6;
/** A run ends after this many sweeps without a hit, but within the times below, which bound a plot's latency. */
const END_SWEEPS = 12;
const MAX_END_S = 0.04;
const MIN_END_SWEEPS = 4;
/** A wide or slow beam gives long runs with longer fades, so a run may pause for this share of its length. */
const FADE_SHARE = 0.25;
/** Side lobes are 24 dB down or more (9.3.1.1.9), and the beam's edges less than this. */
export const SIDE_LOBE_DB = 18;
/** This many hits in side lobes after the peak end a run that rings on. */
const END_SIDE_LOBE_HITS = 6;
const MAX_RUN_DEG = 120;
/** From this many hits, a run is no chance meeting of fruit. */
export const ESTABLISHED_HITS = 6;

/** The sweeps that a run covers. Overlapped hits keep this and not the run, so that closed runs are freed. */
export interface Span {
  readonly first: number;
  last: number;
  hits: number;
}

export interface Run {
  readonly hits: Hit[];
  readonly span: Span;
  delayUs: number;
  peakDbfs: number;
  /** Hits in a row that were far below the peak. */
  faint: number;
  /** Hits that had the code of one of the two before. */
  repeats: number;
}

/** How the station is scanning now. */
export interface Pace {
  /** The usual time between interrogations. */
  readonly sweepS: number;
  readonly degPerS: number;
  /** The time between plots if `degPerS` is 0. */
  readonly periodS: number;
}

const cellOf = (delayUs: number): number => Math.floor(delayUs / (2 * GATE_US));

export class Runs {
  /** In order of opening. */
  private open: Run[] = [];
  private readonly cells: Map<number, Run[]> = new Map();

  get isEmpty(): boolean {
    return this.open.length === 0;
  }

  add(hit: Hit): Run {
    const run = this.nearest(hit) ?? this.start(hit);
    const { levelDbfs, code } = hit.reply;
    if (code === run.hits.at(-1)?.reply.code || code === run.hits.at(-2)?.reply.code) run.repeats++;
    hit.run = run;
    run.span.hits = run.hits.push(hit);
    run.span.last = hit.sweep.index;
    run.peakDbfs = Math.max(run.peakDbfs, Math.min(levelDbfs, run.hits.at(-2)?.reply.levelDbfs ?? -Infinity));
    run.faint = levelDbfs < run.peakDbfs - SIDE_LOBE_DB ? run.faint + 1 : 0;
    const delayUs = run.delayUs + (hit.delayUs - run.delayUs) / Math.min(run.hits.length, FOLLOWED_HITS);
    const moves = cellOf(delayUs) !== cellOf(run.delayUs);
    if (moves) this.leaveCell(run);
    run.delayUs = delayUs;
    if (moves) this.enterCell(run);
    return run;
  }

  /** Removes and returns the runs that are over at `tS`, the strongest first, so that a ghost follows its aircraft. */
  takeEnded(tS: number, pace: Pace): Run[] {
    const ended: Run[] = [];
    const pauseS = clamp(MAX_END_S, MIN_END_SWEEPS * pace.sweepS, END_SWEEPS * pace.sweepS);
    this.open = this.open.filter((run) => {
      if (!isOver(run, tS, pauseS, pace)) return true;
      this.leaveCell(run);
      for (const hit of run.hits) hit.run = null;
      if (run.hits.length > 1) ended.push(run);
      return false;
    });
    return ended.sort((a, b) => b.peakDbfs - a.peakDbfs);
  }

  private nearest(hit: Hit): Run | null {
    let best: Run | null = null;
    let bestCost = Infinity;
    for (let cell = cellOf(hit.delayUs - GATE_US); cell <= cellOf(hit.delayUs + GATE_US); cell++) {
      for (const run of this.cells.get(cell) ?? []) {
        const apartUs = Math.abs(run.delayUs - hit.delayUs);
        // A longer run pulls harder, or a lone fruit beside it would take one mode's replies away.
        const cost = (apartUs + GATE_US / 4) / Math.min(run.hits.length, FOLLOWED_HITS);
        if (apartUs > GATE_US || run.span.last === hit.sweep.index || cost >= bestCost) continue;
        best = run;
        bestCost = cost;
      }
    }
    return best;
  }

  private start({ delayUs, sweep: { index } }: Hit): Run {
    const run = {
      hits: [],
      span: { first: index, last: index, hits: 0 },
      delayUs,
      peakDbfs: -Infinity,
      faint: 0,
      repeats: 0,
    };
    this.open.push(run);
    this.enterCell(run);
    return run;
  }

  private enterCell(run: Run): void {
    const cell = this.cells.get(cellOf(run.delayUs));
    if (cell) cell.push(run);
    else this.cells.set(cellOf(run.delayUs), [run]);
  }

  private leaveCell(run: Run): void {
    const cell = this.cells.get(cellOf(run.delayUs)) as Run[];
    if (cell.length === 1) this.cells.delete(cellOf(run.delayUs));
    else cell.splice(cell.indexOf(run), 1);
  }
}

function isOver({ hits, faint, repeats }: Run, tS: number, pauseS: number, { degPerS, periodS }: Pace): boolean {
  const firstS = hits[0].reply.tS;
  const lastS = hits[hits.length - 1].reply.tS;
  // A fixed antenna waits longer for a transponder that seldom answers.
  const spacingS = degPerS === 0 && repeats > 1 ? (lastS - firstS) / (hits.length - 1) : 0;
  if (tS - lastS > Math.max(pauseS, FADE_SHARE * (lastS - firstS), END_SWEEPS * spacingS)) return true;
  if (degPerS === 0) return tS - firstS >= periodS;
  return faint >= END_SIDE_LOBE_HITS || Math.abs(degPerS) * (tS - firstS) > MAX_RUN_DEG;
}

/** True for the hits that lie within the run of a neighbour, whether or not its reply was decoded in their sweep. */
export function exposure(hits: readonly Hit[]): (hit: Hit) => boolean {
  const neighbours = new Set<Span>();
  for (const hit of hits) {
    for (const span of hit.overlaps ?? []) if (span.hits > 2) neighbours.add(span);
  }
  const spans = [...neighbours];
  return ({ sweep: { index } }) => spans.some(({ first, last }) => index >= first - 1 && index <= last + 1);
}
