// The head of a report: what was tested, when, by whom and with what.
import type { StreamInfo } from '../../core/stream.js';
import type { Calibration } from '../calibration.js';
import type { Fact } from '../findings.js';
import type { Plan } from '../transponder/plan.js';

const PROFILE_NAMES = { annex10: 'ICAO Annex 10', 'appendix-f': '14 CFR 43 appendix F' } as const;

export function describeCalibration({ delay, transmit, receive }: Omit<Calibration, 'version'>): string {
  // The spaces within a figure do not break.
  const figure = (value: number, error: number, unit: string): string =>
    [value, ...(error > 0 ? ['±', error] : []), unit].join('\u00a0');
  const parts = [
    delay && `delay ${figure(delay.us, delay.uncertaintyUs, 'µs')}`,
    transmit && `full scale sent ${figure(transmit.fullScaleDbm, transmit.uncertaintyDb, 'dBm')}`,
    receive && `full scale received ${figure(receive.fullScaleDbw, receive.uncertaintyDb, 'dBW')}`,
  ];
  return parts.filter(Boolean).join('; ');
}

function calibrationText(calibration: Calibration | null, { delayUs }: StreamInfo): string {
  if (!calibration) return delayUs === null ? 'none' : `delay ${delayUs} µs, as the recording states`;
  return `${[calibration.date, calibration.method].filter(Boolean).join(', ')}: ${describeCalibration(calibration)}`;
}

/** A name that was not given is left blank, to be written in. */
export function particularsOf(
  { unit = '', serial = '', operator = '' }: Pick<Plan, 'unit' | 'serial' | 'operator'>,
  info: StreamInfo,
  calibration: Calibration | null,
): Fact[] {
  const radio = [
    info.simulated && 'SIMULATED',
    info.hardware,
    `${info.rateHz / 1e6} MS/s at ${info.centreHz / 1e6} MHz`,
  ];
  return [
    ['Unit', unit],
    ['Serial', serial],
    ['Operator', operator],
    ['Date', info.epoch ? `${info.epoch.slice(0, 16).replace('T', ' ')} UTC` : 'not recorded'],
    ['Radio', radio.filter(Boolean).join(', ')],
    ['Calibration', calibrationText(calibration, info)],
  ];
}

export function profileFact(plan: Plan): Fact {
  return ['Profile', `${PROFILE_NAMES[plan.profile]}, class ${plan.class}${plan.whole ? '' : ', chosen checks only'}`];
}
