// Finds the code that the same aircraft sends in the other mode. It answers a radar's interlace in step, at one level
// and one carrier, and both codes start and stop with the beam:
//
//   this aircraft      A     C     A     C     A     C
//   one further off      a     c     a     c     a     c     A to c and c to A differ by twice the extra delay
import { mean, median } from '../../core/maths.js';
import { codeToAltitudeFt } from '../../standard/altitude.js';
import { type ReplyHistory, SAME_LEVEL_DB, slotOf } from './history.js';

/** Radars ask 450 times a second at most; a stagger shortens some periods. */
const MIN_PERIOD_S = 1.8e-3;
const MAX_PERIOD_S = 20e-3;
/** Successive periods of a staggered radar differ by less than this share. */
const MAX_STAGGER = 0.2;
const MIN_STEPS = 3;

/** What remains between one aircraft's two codes after any averaging: the estimates depend a little on the pulses. */
const LEVEL_FLOOR_DB = 0.4;
const CARRIER_FLOOR_HZ = 60e3;
/** A radar may keep P1 to its schedule and not P3, which moves Mode C replies by 13 µs. */
const STEP_FLOOR_S = 10e-6;

/** Costs are squared errors in standard deviations. A reply outside the other code's run costs this. */
const LONE_REPLY_COST = 1;
const STEP_KNEE_COST = 4;
const MAX_COST = 20;
/** A pair must beat each pair that shares a code with it by this much. */
const MARGIN_COST = 3;

/** One code's replies at one level. */
interface Run {
  readonly code: number;
  readonly timesS: number[];
  readonly levelsDbfs: number[];
  readonly carriersHz: number[];
}

/** The other code of the aircraft that sent `code` at this level from `fromS` on, or `null` if it is in doubt. */
export function findPartner(history: ReplyHistory, code: number, levelDbfs: number, fromS: number): number | null {
  const runs = gatherRuns(history, levelDbfs, fromS - MAX_PERIOD_S);
  const own = runs.find((run) => run.code === code);
  const partner = own ? bestMatch(own, runs) : null;
  if (!partner) return null;
  const mutual = bestMatch(partner, runs);
  return mutual && (mutual === own || isAltitudeStep(mutual.code, code)) ? partner.code : null;
}

function gatherRuns(history: ReplyHistory, levelDbfs: number, fromS: number): Run[] {
  let first = history.newest + 1;
  while (history.holds(first - 1) && history.tS[slotOf(first - 1)] >= fromS) first--;
  const runs = new Map<number, Run>();
  for (let serial = first; serial <= history.newest; serial++) {
    const slot = slotOf(serial);
    if (!history.repeated[slot] || Math.abs(history.levelDbfs[slot] - levelDbfs) > SAME_LEVEL_DB) continue;
    const code = history.code[slot];
    const run = runs.get(code) ?? { code, timesS: [], levelsDbfs: [], carriersHz: [] };
    runs.set(code, run);
    run.timesS.push(history.tS[slot]);
    run.levelsDbfs.push(history.levelDbfs[slot]);
    if (!Number.isNaN(history.carrierOffsetHz[slot])) run.carriersHz.push(history.carrierOffsetHz[slot]);
  }
  return [...runs.values()].filter((run) => run.timesS.length > 1);
}

function bestMatch(own: Run, runs: readonly Run[]): Run | null {
  const [best, ...rest] = runs
    .filter((run) => run !== own && (couldBeModeC(run.code) || couldBeModeC(own.code)))
    .map((run) => ({ run, cost: pairCost(own, run) }))
    .filter(({ cost }) => cost <= MAX_COST + MARGIN_COST)
    .sort((a, b) => a.cost - b.cost);
  if (!best || best.cost > MAX_COST) return null;
  const rival = rest.find(({ run }) => !isAltitudeStep(run.code, best.run.code));
  return rival && rival.cost < best.cost + MARGIN_COST ? null : best.run;
}

/** 0000 is the Mode C reply of a transponder with no altitude. */
export function couldBeModeC(code: number): boolean {
  return code === 0 || codeToAltitudeFt(code) !== null;
}

/** An aircraft that crosses a 100 ft step in the beam sends both. */
function isAltitudeStep(a: number, b: number): boolean {
  return Math.abs((codeToAltitudeFt(a) ?? Number.NaN) - (codeToAltitudeFt(b) ?? Number.NaN)) === 100;
}

function pairCost(a: Run, b: Run): number {
  const steps = stepsBetween(a.timesS, b.timesS);
  if (steps.count < MIN_STEPS) return Number.POSITIVE_INFINITY;
  const { leadsS, periodS } = steps;
  return (
    stepCost(leadsS) +
    differenceCost(a.levelsDbfs, b.levelsDbfs, LEVEL_FLOOR_DB) +
    differenceCost(a.carriersHz, b.carriersHz, CARRIER_FLOOR_HZ) +
    LONE_REPLY_COST * Math.min(loneReplies(a, b, periodS) + loneReplies(b, a, periodS), MAX_COST / 2)
  );
}

interface Steps {
  /** How often three successive replies, of both codes, are evenly spaced. */
  readonly count: number;
  /** For each code between two of the other, how far the second code is ahead of the even step. */
  readonly leadsS: number[];
  readonly periodS: number;
}

function stepsBetween(aS: readonly number[], bS: readonly number[]): Steps {
  const leadsS: number[] = [];
  let [count, totalS] = [0, 0];
  let [firstS, middleS, firstIsA, middleIsA] = [Number.NaN, Number.NaN, false, false];
  for (let i = 0, j = 0; i < aS.length || j < bS.length; ) {
    const isA = j === bS.length || aS[i] < bS[j];
    const tS = isA ? aS[i++] : bS[j++];
    const periodS = (tS - firstS) / 2;
    const earlyS = firstS + periodS - middleS;
    const even = periodS >= MIN_PERIOD_S && periodS <= MAX_PERIOD_S && 2 * Math.abs(earlyS) <= MAX_STAGGER * periodS;
    if (even && (firstIsA !== isA || middleIsA !== isA)) {
      count++;
      totalS += periodS;
      if (firstIsA === isA) leadsS.push(isA ? earlyS : -earlyS);
    }
    firstS = middleS;
    firstIsA = middleIsA;
    middleS = tS;
    middleIsA = isA;
  }
  return { count, leadsS, periodS: totalS / count };
}

/** It grows slowly, since a stagger that keeps pace with the interlace puts even one aircraft a little out of step. */
function stepCost(leadsS: readonly number[]): number {
  if (leadsS.length === 0) return 0;
  const squared = mean(leadsS) ** 2 / (STEP_FLOOR_S ** 2 + varianceOfMean(leadsS));
  return STEP_KNEE_COST * Math.log1p(squared / STEP_KNEE_COST);
}

/** Those of `run` more than two periods before or after all of `other`. */
function loneReplies(run: Run, other: Run, periodS: number): number {
  const fromS = other.timesS[0] - 2.5 * periodS;
  const toS = other.timesS[other.timesS.length - 1] + 2.5 * periodS;
  return run.timesS.filter((tS) => tS < fromS || tS > toS).length;
}

function differenceCost(a: readonly number[], b: readonly number[], floor: number): number {
  if (a.length < 2 || b.length < 2) return 0;
  return (median(a) - median(b)) ** 2 / (floor ** 2 + varianceOfMean(a) + varianceOfMean(b));
}

function varianceOfMean(values: readonly number[]): number {
  const centre = mean(values);
  return mean(values.map((value) => (value - centre) ** 2)) / Math.max(1, values.length - 1);
}
