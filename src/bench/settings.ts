// The `[bench]` table of the configuration.
import type * as z from 'zod';
import { INTERROGATION } from '../standard/limits.js';
import { choice, code, list, quantity, table, text } from '../text/fields.js';

export const PROFILES = ['annex10', 'appendix-f'] as const;
/** A flies at any altitude, B only below 15,000 ft. The others are Mode S units, as appendix F classes them. */
export const CLASSES = ['A', 'B', '1A', '1B', '2A', '2B', '3A', '3B', '4'] as const;

const MAX_NAME_CHARACTERS = 200;
const { max: MAX_PRF, clause: PRF_CLAUSE } = INTERROGATION.ratePerS;

export const benchSettings = table({
  profile: choice(PROFILES).default('annex10'),
  class: choice(CLASSES).default('A'),
  /** The checks to run, in place of the profile's. */
  only: list(text(64), 64).optional(),
  /** Interrogations a second; the profile's if absent. */
  prf: quantity('perS', 50, MAX_PRF, PRF_CLAUSE).optional(),
  unit: text(MAX_NAME_CHARACTERS).optional(),
  serial: text(MAX_NAME_CHARACTERS).optional(),
  operator: text(MAX_NAME_CHARACTERS).optional(),
  /** The loss from the transponder to each port of the radio, where no calibration declares it. */
  rxPadDb: quantity('db', 0, 200).optional(),
  txPadDb: quantity('db', 0, 200).optional(),
  /** The width of the receiver's filter, where it is known. */
  bandwidthHz: quantity('hz', 1e6, 200e6).optional(),
  /** `ssr measure` takes only the replies with this code. */
  code: code().optional(),
  /** How long to listen for random replies. */
  listenS: quantity('s', 0.1, 300).default(30),
});

export type BenchSettings = z.output<typeof benchSettings>;
