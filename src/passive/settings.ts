import type * as z from 'zod';
import { quantity, table } from '../text/fields.js';

export const passiveSettings = table({
  /** Chooses the radar to plot from by its rate, as the survey gives it. Without it, the strongest is taken. */
  prf: quantity('perS', 50, 625).optional(),
  /** How much later the 1090 MHz receiver's samples show a signal than the 1030 MHz receiver's. */
  delayUs: quantity('us', -100_000, 100_000).default(0),
});

export type PassiveSettings = z.output<typeof passiveSettings>;
