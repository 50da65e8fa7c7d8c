// Which checks a run makes, against which limits, and by which steps.
import { InputError } from '../../core/errors.js';
import type { CheckEvent } from '../../core/events.js';
import { APPENDIX_F, INTERROGATION, type Limit, TRANSPONDER } from '../../standard/limits.js';
import { quote } from '../../text/file.js';
import { REPLY_SPECS } from '../replies/specs.js';
import type { BenchSettings } from '../settings.js';
import { type CheckSpec, notMeasured } from '../verdict.js';

/** In the order run, which keeps the level low until the last, so that an attenuator is turned as little as can be. */
// biome-ignore format: a list of names
export const STEPS = [
  'survey', 'mtl', 'replies', 'decoder-window', 'suppression-time', 'altitude', 'random-replies', 'ident', 'levels',
] as const;
export type Step = (typeof STEPS)[number];

/** A recording keeps this, so that it is judged again by the same limits. */
export interface Plan
  extends Pick<BenchSettings, 'profile' | 'class' | 'unit' | 'serial' | 'operator' | 'bandwidthHz'> {
  readonly checks: readonly string[];
  /** True if the checks are the profile's own, and not the user's choice. */
  readonly whole: boolean;
}

export interface BenchSpec extends CheckSpec {
  /** The last step that it needs. */
  readonly step: Step;
}

// Annex 10 asks for suppression with no figure; appendix F's is the usual reading of it.
const SUPPRESSED: Limit = { ...APPENDIX_F.suppressedPercent, clause: '3.1.1.7.4.1' };
const SPACING = INTERROGATION.spacingUs.A;
/** A unit must answer any lawful interrogation, and none that is further out than this. */
const DECODER_WINDOW = {
  ...TRANSPONDER.spacingRejectUs,
  min: Number((SPACING.max - SPACING.nominal).toFixed(3)),
};

function profileLimits(plan: Pick<Plan, 'profile' | 'class'>): Record<string, Limit> {
  const low = plan.class.endsWith('B');
  if (plan.profile === 'annex10') return low ? { 'transponder.power': TRANSPONDER.lowAltitudePowerDbw } : {};
  const modeS = /^\d/.test(plan.class);
  return {
    'reply.carrier': modeS && !low ? APPENDIX_F.modeSCarrierMhz : APPENDIX_F.carrierMhz,
    'transponder.mtl': modeS ? APPENDIX_F.modeSMtlDbm : APPENDIX_F.mtlDbm,
    'transponder.mtl-difference': APPENDIX_F.mtlDifferenceDb,
    'transponder.power': low ? APPENDIX_F.classBPowerDbw : APPENDIX_F.classAPowerDbw,
    'transponder.sls-reply': APPENDIX_F.unsuppressedPercent,
    'transponder.sls-suppress': APPENDIX_F.suppressedPercent,
  };
}

const REPLY_STEPS: Readonly<Record<string, Step>> = { 'reply.spi': 'ident', 'reply.jitter': 'levels' };

// biome-ignore format: one check a row
const SPECS: readonly BenchSpec[] = [
  ...Object.values(REPLY_SPECS).map((spec) => ({ ...spec, step: REPLY_STEPS[spec.id] ?? 'replies' })),
  { id: 'transponder.mtl', unit: 'dBm', limit: TRANSPONDER.mtlDbm, step: 'mtl' },
  { id: 'transponder.mtl-difference', unit: 'dB', limit: TRANSPONDER.mtlDifferenceDb, step: 'mtl' },
  { id: 'transponder.power', unit: 'dBW', limit: TRANSPONDER.powerDbw, step: 'replies' },
  { id: 'transponder.sls-reply', unit: '%', limit: TRANSPONDER.replyRatioPercent, step: 'levels' },
  { id: 'transponder.sls-suppress', unit: '%', limit: SUPPRESSED, step: 'levels' },
  { id: 'transponder.suppression-time', unit: 'µs', limit: TRANSPONDER.suppressionTimeUs, step: 'suppression-time' },
  { id: 'transponder.decoder-window', unit: 'µs', limit: DECODER_WINDOW, step: 'decoder-window' },
  { id: 'transponder.dynamic-range', unit: 'dB', limit: TRANSPONDER.dynamicRangeDb, step: 'levels' },
  { id: 'transponder.random-replies', unit: '/s', limit: TRANSPONDER.randomRepliesPerS, step: 'random-replies' },
  { id: 'transponder.altitude', unit: 'ft', limit: TRANSPONDER.altitudeErrorFt, step: 'altitude' },
];

export const CHECK_IDS: readonly string[] = SPECS.map(({ id }) => id);
// One takes half a minute, and the other an altimeter and a pump.
const ON_REQUEST = ['transponder.random-replies', 'transponder.altitude'];

/** Takes a whole id, an id without its group, a group, or `all`. */
function idsNamed(typed: string): string[] {
  const name = typed
    .trim()
    .toLowerCase()
    .replace(/[_ ]/g, '-')
    .replace(/^\.|\.\*?$/g, '');
  const ids = CHECK_IDS.filter((id) => name === 'all' || id === name || id.split('.').includes(name));
  if (ids.length > 0) return ids;
  const names = CHECK_IDS.map((id) => id.split('.')[1]).join(', ');
  throw new InputError(
    `--only names ${quote(typed)}, which is no check; choose from ${names}, reply, transponder, all`,
  );
}

export function createPlan(settings: BenchSettings): Plan {
  const { profile, unit, serial, operator, bandwidthHz, only = [] } = settings;
  const inProfile =
    profile === 'annex10' ? CHECK_IDS.filter((id) => !ON_REQUEST.includes(id)) : Object.keys(profileLimits(settings));
  const chosen = only.length > 0 ? only.flatMap(idsNamed) : inProfile;
  const checks = CHECK_IDS.filter((id) => chosen.includes(id));
  return { profile, class: settings.class, checks, whole: only.length === 0, unit, serial, operator, bandwidthHz };
}

/** The plan's checks, with the limits of its profile and class. */
export function specsOf(plan: Plan): BenchSpec[] {
  const limits = profileLimits(plan);
  return SPECS.filter(({ id }) => plan.checks.includes(id)).map((spec) => ({
    ...spec,
    limit: limits[spec.id] ?? spec.limit,
  }));
}

export function stepsOf(plan: Plan): Step[] {
  const needed = new Set<Step>(['survey', ...specsOf(plan).map(({ step }) => step)]);
  // These are made at levels counted from the MTL.
  if (needed.has('levels') || plan.checks.includes('reply.ratio')) needed.add('mtl');
  // These compare with the unit's ordinary replies.
  if (['decoder-window', 'suppression-time', 'ident', 'levels'].some((step) => needed.has(step as Step)))
    needed.add('replies');
  return STEPS.filter((step) => needed.has(step));
}

// The standard asks for the lowest rate that will do. At this one the whole profile takes some 15 s.
const ANNEX_10_PRF = 400;

export function prfOf({ prf, profile }: BenchSettings): number {
  return prf ?? (profile === 'annex10' ? ANNEX_10_PRF : APPENDIX_F.interrogationsPerS);
}

const PEAK_REPLIES_PER_S = 1200;

/** The tests of Annex 10 that the ceiling on interrogations rules out. */
export function beyondReach({ profile, whole }: Plan): CheckEvent[] {
  if (profile !== 'annex10' || !whole) return [];
  const reason = `it needs ${PEAK_REPLIES_PER_S} interrogations a second, and at most ${INTERROGATION.ratePerS.max} are ever sent`;
  const specs: CheckSpec[] = [
    { id: 'transponder.reply-rate', unit: '/s', limit: { clause: '3.1.1.7.9', min: PEAK_REPLIES_PER_S, max: null } },
    { id: 'transponder.power-under-load', unit: 'dBW', limit: { ...TRANSPONDER.powerDbw, clause: '3.1.1.7.11.2' } },
  ];
  return specs.map((spec) => notMeasured(spec, reason));
}
