// From a run to the aircraft in it: none, one, or several that follow each other at the same range.
import { mean, median } from '../core/maths.js';
import type { AzimuthFinder, Bearing } from './azimuth.js';
import { type Hit, isClear, ofMode } from './hits.js';
import { type Run, SIDE_LOBE_DB } from './runs.js';
import { split } from './split.js';
import { countBits, distance, type Vote, vote, voteAltitude } from './vote.js';

/** The replies of one transponder in one run. */
export interface Target {
  readonly hits: readonly Hit[];
  readonly tS: number;
  readonly delayUs: number;
  readonly bearing: Bearing | null;
  readonly identity: Vote | null;
  readonly altitude: Vote | null;
  readonly peakDbfs: number;
  /** Replies that repeat the code of an earlier one, which fruit seldom does. */
  readonly repeats: number;
}

/** Jitter of ±0.1 µs (3.1.1.7.10) and the decoder's error. */
const MAX_DELAY_ERROR_US = 0.27;
/** Over a longer run, an aircraft's own motion shows in its delay and its altitude. */
const STILL_S = 0.2;
/** Of a long run, this many replies about its middle give the altitude, and this many at its end the code. */
const VOTING_HITS = 32;
/** A reply with more pulses in doubt agrees with too many codes to count as a repeat. */
const MAX_DOUBTED_BITS = 3;
/** Noise seldom turns more pulses than this. */
const MAX_WRONG_BITS = 2;
const MIN_DRIFT_HITS = 12;

/** Most runs are two or three fruit, and are not worth a vote. */
export function isWorthResolving({ hits, repeats }: Run): boolean {
  return hits.length > 3 || repeats > 0;
}

export function resolve(run: Run, azimuths: AzimuthFinder, turning: boolean): Target[] {
  const hits = turning ? run.hits.filter((hit) => hit.reply.levelDbfs >= run.peakDbfs - SIDE_LOBE_DB) : run.hits;
  return split(hits, azimuths).flatMap((group) => measure(group, azimuths) ?? []);
}

function measure(all: readonly Hit[], azimuths: AzimuthFinder): Target | null {
  if (all.length < 2) return null;
  const usPerS = drift(all);
  const startS = all[0].reply.tS;
  const stillUs = (hit: Hit): number => hit.delayUs - usPerS * (hit.reply.tS - startS);
  const [modeA, modeC] = [ofMode(all, 'A'), ofMode(all, 'C')].map((hits) => {
    const middleUs = median(hits.map(stillUs));
    return hits.filter((hit) => Math.abs(stillUs(hit) - middleUs) <= MAX_DELAY_ERROR_US);
  });
  const skipped = Math.max(0, (modeC.length - VOTING_HITS) >> 1);
  const votes = {
    A: vote(modeA.slice(-VOTING_HITS)),
    C: voteAltitude(modeC.slice(skipped, skipped + VOTING_HITS)),
  };
  const inRange = [...modeA, ...modeC].sort((a, b) => a.sweep.index - b.sweep.index);
  const wrongBits = (hit: Hit): number => distance(hit, (votes[hit.sweep.mode] as Vote).code);
  const agreeing = inRange.filter((hit) => wrongBits(hit) === 0 && countBits(hit.reply.doubtBits) <= MAX_DOUBTED_BITS);
  const within = ({ sweep }: Hit): boolean =>
    agreeing.length > 0 &&
    sweep.index > agreeing[0].sweep.index &&
    sweep.index < agreeing[agreeing.length - 1].sweep.index;
  // Fruit at the right range is told by its code, unless an overlap explains that, or it is one of a long run's many.
  const crowd = inRange.length > 2 * VOTING_HITS;
  const hits = inRange.filter(
    (hit) =>
      wrongBits(hit) <= MAX_WRONG_BITS ||
      hit.exposed ||
      (isClear(hit) ? crowd && isRepeated(hit, inRange) : within(hit)),
  );
  if (hits.length < 2) return null;
  const tS = startS + mean(hits.map((hit) => hit.reply.tS - startS));
  const levels = hits.map((hit) => hit.reply.levelDbfs).sort((a, b) => b - a);
  return {
    hits,
    tS,
    delayUs: mean((agreeing.length > hits.length / 2 ? agreeing : hits).map(stillUs)) + usPerS * (tS - startS),
    bearing: azimuths.find(hits),
    identity: votes.A,
    altitude: votes.C,
    // The second strongest, since one reply may have had fruit on top of it.
    peakDbfs: levels[1],
    repeats: agreeing.length - new Set(agreeing.map((hit) => hit.sweep.mode)).size,
  };
}

function isRepeated(hit: Hit, hits: readonly Hit[]): boolean {
  return hits.some((other) => other !== hit && other.reply.code === hit.reply.code);
}

/** The rate at which the delay changes, from the medians of the run's halves. */
function drift(hits: readonly Hit[]): number {
  if (hits.length < MIN_DRIFT_HITS || hits[hits.length - 1].reply.tS - hits[0].reply.tS < STILL_S) return 0;
  const halves = [hits.slice(0, hits.length >> 1), hits.slice(hits.length >> 1)];
  const [earlyUs, lateUs] = halves.map((half) => median(half.map((hit) => hit.delayUs)));
  const [earlyS, lateS] = halves.map((half) => median(half.map((hit) => hit.reply.tS)));
  return (lateUs - earlyUs) / (lateS - earlyS);
}
