import { round } from '../../core/maths.js';
import type { Calibration } from '../calibration.js';
import { type Estimate, uncertaintyOf } from '../estimate.js';

/** What a method of calibration finds. A part that was skipped is `null`. */
export interface Measured {
  readonly delayUs: Estimate | null;
  readonly fullScaleDbm: Estimate | null;
  readonly fullScaleDbw: Estimate | null;
}

/** Uncertainties are rounded up. */
export function calibrationParts({
  delayUs,
  fullScaleDbm,
  fullScaleDbw,
}: Measured): Pick<Calibration, 'delay' | 'transmit' | 'receive'> {
  const up = (estimate: Estimate, decimals: number): number =>
    round(uncertaintyOf(estimate) + 0.49 / 10 ** decimals, decimals);
  return {
    delay: delayUs ? { us: round(delayUs.value, 4), uncertaintyUs: up(delayUs, 4) } : undefined,
    transmit: fullScaleDbm
      ? { fullScaleDbm: round(fullScaleDbm.value, 2), uncertaintyDb: up(fullScaleDbm, 2) }
      : undefined,
    receive: fullScaleDbw
      ? { fullScaleDbw: round(fullScaleDbw.value, 2), uncertaintyDb: up(fullScaleDbw, 2) }
      : undefined,
  };
}
