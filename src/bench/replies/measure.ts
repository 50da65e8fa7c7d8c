// The reply checks on any recording of 1090 MHz, in one pass and in constant memory.
import type { Capture } from '../../capture/capture.js';
import type { CheckEvent } from '../../core/events.js';
import type { InterrogationFeed } from '../../core/observations.js';
import { formatCode } from '../../standard/codes.js';
import type { Estimate } from '../estimate.js';
import type { Fact, Findings } from '../findings.js';
import { Scanner, scanCapture } from '../scanner.js';
import { readTrace } from '../trace.js';
import { doubt, notMeasured } from '../verdict.js';
import { ReplyJudge, ratioCheck } from './checks.js';
import { emergencyWarnings, findTrouble, NO_REPLY, readoutFacts } from './diagnose.js';
import { replyFigures } from './figures.js';
import { frameReplies } from './frame.js';
import { Pairing, SEARCH_US } from './pairing.js';
import { REPLY_SPECS as SPECS } from './specs.js';
import { ReplyTally } from './tally.js';

export interface MeasureOptions {
  /** May be infinite. */
  readonly endSample: number;
  readonly log: InterrogationFeed | null;
  readonly rigDelayUs: Estimate | null;
  readonly bandwidthHz?: number;
  /** Takes only the replies with this code. */
  readonly code?: number;
}

// Among many replies, a few fall at one delay by chance.
const LEAST_PAIRED_SHARE = 0.05;
const UNPAIRED = `the replies keep no steady delay of up to ${SEARCH_US.to} µs from the log's interrogations`;
const LOG_SPECS = [SPECS.delay, SPECS.jitter, SPECS.delayDifference, SPECS.ratio];

async function gather(capture: Capture, options: MeasureOptions, pairing: Pairing | null): Promise<ReplyTally> {
  const { info } = capture;
  const all = new ReplyTally();
  const scanner = new Scanner(info, (window) => {
    const [reply] = frameReplies(readTrace(info, window));
    if (!reply || (options.code !== undefined && (reply.state !== 'clean' || reply.code !== options.code))) return;
    all.add(reply, null);
    pairing?.hear(reply);
  });
  await scanCapture(capture, options.endSample, scanner, ({ firstSample, endSample }) =>
    pairing?.cover(firstSample / info.rateHz, endSample / info.rateHz),
  );
  pairing?.finish();
  return all;
}

function judgeReplies(
  capture: Capture,
  options: MeasureOptions,
  tally: ReplyTally,
  paired: Pairing | null,
): CheckEvent[] {
  const judge = new ReplyJudge(tally, capture.info, options.bandwidthHz);
  if (!paired) {
    const reason = options.log ? UNPAIRED : 'it needs the interrogation log; name one with --interrogations';
    return [...judge.pulseChecks(), ...LOG_SPECS.map((spec) => notMeasured(spec, reason))];
  }
  // One code is the answer to one mode, and says nothing of the other.
  const none = { asked: 0, answered: 0 };
  const [A, C] = [paired.answers.A, paired.answers.C].map((each) =>
    options.code === undefined || each.answered ? each : none,
  );
  return [...judge.pulseChecks(), ...judge.delayChecks(options.rigDelayUs), ratioCheck(SPECS.ratio, { A, C })];
}

/** The capture must stand at the first sample to be measured. */
export async function measureReplies(capture: Capture, options: MeasureOptions): Promise<Findings> {
  const pairing = options.log && new Pairing(options.log);
  const all = await gather(capture, options, pairing);
  const paired = pairing && pairing.replies.heard >= LEAST_PAIRED_SHARE * all.heard ? pairing : null;
  const tally = paired?.replies ?? all;
  const trouble = findTrouble(tally, capture.info.rateHz);
  const diagnoses = [...(pairing && !paired ? [`${UNPAIRED}; check that it is this recording's log`] : [])];
  if (trouble === NO_REPLY && options.code !== undefined)
    diagnoses.push(`no reply with the code ${formatCode(options.code)} is strong and clear enough to measure`);
  else if (trouble) diagnoses.push(trouble.diagnosis);

  let checks: CheckEvent[];
  if (trouble && tally.counts.clean === 0) {
    checks = Object.values(SPECS).map((spec) =>
      spec === SPECS.ratio && paired && trouble === NO_REPLY
        ? ratioCheck(spec, paired.answers)
        : notMeasured(spec, trouble.reason),
    );
  } else {
    checks = judgeReplies(capture, options, tally, paired).map((check) =>
      trouble ? doubt(check, trouble.reason) : check,
    );
  }
  const others: Fact[] = all.heard > tally.heard ? [['Other replies', `${all.heard - tally.heard}, left out`]] : [];
  return {
    checks,
    diagnoses: [...diagnoses, ...emergencyWarnings(tally)],
    facts: [...readoutFacts(tally), ...others],
    figures: replyFigures(tally),
  };
}
