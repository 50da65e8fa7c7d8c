// The defruiter. An aircraft answers at the same delay sweep after sweep, and so builds a run; fruit stays alone.
import { clamp } from '../core/maths.js';
import { type Hit, markNeighbours, type Span } from './hits.js';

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
/** From this many hits a run counts as an aircraft to its neighbours, who remember it for this many sweeps. */
const NEIGHBOUR_HITS = 3;
const REMEMBERED_SWEEPS = 64;

export interface Run {
  readonly hits: Hit[];
  /** Kept apart from the hits, which are freed as soon as the run has ended. */
  readonly span: Span;
  open: boolean;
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
  private spans: Span[] = [];
  private latestSweep: number = 0;
  private readonly cells: Map<number, Run[]> = new Map();

  get isEmpty(): boolean {
    return this.open.length === 0;
  }

  add(hit: Hit): Run {
    const run = this.nearest(hit) ?? this.start(hit);
    const { hits, span } = run;
    const { levelDbfs, code, spi } = hit.reply;
    const before = hits.at(-1)?.reply;
    if (code === before?.code || code === hits.at(-2)?.reply.code) run.repeats++;
    // A level counts once two hits in a row have reached it, since one may have had fruit on top of it.
    run.peakDbfs = Math.max(run.peakDbfs, Math.min(levelDbfs, before?.levelDbfs ?? -Infinity));
    run.faint = levelDbfs < run.peakDbfs - SIDE_LOBE_DB ? run.faint + 1 : 0;
    if (hits.push(hit) === NEIGHBOUR_HITS) this.spans.push(span);
    span.last = hit.sweep.index;
    span.spi ||= spi;
    this.move(run, span.delayUs + (hit.delayUs - span.delayUs) / Math.min(hits.length, FOLLOWED_HITS));
    this.latestSweep = hit.sweep.index;
    return run;
  }

  /** Removes and returns the runs that are over at `tS`, the strongest first, so that a ghost follows its aircraft. */
  takeEnded(tS: number, pace: Pace): Run[] {
    const ended: Run[] = [];
    const pauseS = clamp(MAX_END_S, MIN_END_SWEEPS * pace.sweepS, END_SWEEPS * pace.sweepS);
    this.open = this.open.filter((run) => {
      run.open = !isOver(run, tS, pauseS, pace);
      if (run.open) return true;
      this.leaveCell(run);
      if (run.hits.length > 1) ended.push(run);
      return false;
    });
    this.spans = this.spans.filter((span) => this.latestSweep - span.last < REMEMBERED_SWEEPS);
    return ended.sort((a, b) => b.peakDbfs - a.peakDbfs);
  }

  /** Marks on a run's hits what its neighbours may have done to them. */
  inspect(run: Run): void {
    markNeighbours(run.hits, run.span, this.spans);
  }

  private move(run: Run, delayUs: number): void {
    const leaves = cellOf(delayUs) !== cellOf(run.span.delayUs);
    if (leaves) this.leaveCell(run);
    run.span.delayUs = delayUs;
    if (leaves) this.enterCell(run);
  }

  private nearest(hit: Hit): Run | null {
    let best: Run | null = null;
    let bestCost = Infinity;
    for (let cell = cellOf(hit.delayUs - GATE_US); cell <= cellOf(hit.delayUs + GATE_US); cell++) {
      for (const run of this.cells.get(cell) ?? []) {
        const apartUs = Math.abs(run.span.delayUs - hit.delayUs);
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
    const span = { first: index, last: index, delayUs, spi: false };
    const run = { hits: [], span, open: true, peakDbfs: -Infinity, faint: 0, repeats: 0 };
    this.open.push(run);
    this.enterCell(run);
    return run;
  }

  private enterCell(run: Run): void {
    const cell = this.cells.get(cellOf(run.span.delayUs));
    if (cell) cell.push(run);
    else this.cells.set(cellOf(run.span.delayUs), [run]);
  }

  private leaveCell(run: Run): void {
    const cell = this.cells.get(cellOf(run.span.delayUs)) as Run[];
    if (cell.length === 1) this.cells.delete(cellOf(run.span.delayUs));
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
