// An interrogation as samples. Every pulse has the same shape and starts on the sample grid, so its edges are the
// same wherever it stands; a spacing is off by at most half a sample.
//
//    leading pair (tests)        P1    P2               P3
//   _|‾|___|‾|_____ ... ________|‾|___|‾|______________|‾|_
//   -leadPairUs                 0     2            8 (A) or 21 (C) µs
import { InputError } from '../core/errors.js';
import { clamp, dbToAmplitude } from '../core/maths.js';
import { INTERROGATION, type Mode } from '../standard/limits.js';

/** Below this, no samples give a rise of 0.1 µs. */
const MIN_TX_RATE_HZ = 10e6;
const MAX_TX_RATE_HZ = 61.44e6;
/** The amplitude of a pulse at 0 dB. The rest of full scale is left for the overshoot of the radio's interpolator. */
export const FULL_LEVEL = 0.8;

/** A linear ramp of this length rises from 10 to 90 % in 0.08 µs. */
const RAMP_US = 0.1;
/** From here up an edge has a sample at half height. Below, that would make it too slow. */
const MID_SAMPLE_RATE_HZ = 16e6;
/** Below it an edge falls between two samples, softened just enough that its ringing stays under 10 %. */
const SHARP_RAMP_SAMPLES = 1.16;
/** Further off than this share of the rate, the radio's filter tilts the pulses. */
const MAX_OFFSET_SHARE = 0.15;
const SILENCE_US = 6;
/** With I²SLS, P1 on the control port stays under P2, so that the pair is sure to suppress. */
const CONTROL_P1_DB = -3;

export interface Pattern {
  readonly mode: Mode;
  /** P2 against P1, or `null` for no P2. */
  readonly p2Db: number | null;
  /** P1 against the transmitter's full level; 0 if absent. */
  readonly levelDb?: number;
  /** P3 against P1; 0 if absent. */
  readonly p3Db?: number;
  /** P1 to P3; the mode's own if absent. */
  readonly spacingUs?: number;
  /** P1 to P2; 2 µs if absent. */
  readonly p2SpacingUs?: number;
  /** Leads with a pair of pulses at P1's level, 2 µs apart, whose first stands this long before P1. */
  readonly leadPairUs?: number;
  /** What goes to the control port: P2, or for I²SLS P1 as well. If absent, P2 shares the sum port. */
  readonly control?: 'p2' | 'p1-p2';
}

export interface Ports {
  readonly rateHz: number;
  readonly channels: 1 | 2;
  /** The carrier less the radio's centre. It moves the radio's carrier leak off 1030 MHz. */
  readonly offsetHz: number;
}

interface Waveform {
  /** I, Q pairs: the sum port, then the control port if there is one. */
  readonly channels: Float32Array[];
  /** P3's leading edge at half amplitude, in samples from the first. */
  readonly p3Sample: number;
  /** P1 to P3, as the sample grid made it. */
  readonly spacingUs: number;
}

/** Refuses a rate or a tuning at which the pulses cannot meet the standard. */
export function checkPorts({ rateHz, offsetHz }: Ports, rateFlag: string = '--tx-rate'): void {
  if (!(rateHz >= MIN_TX_RATE_HZ && rateHz <= MAX_TX_RATE_HZ)) {
    const { min, max, clause } = INTERROGATION.riseUs;
    throw new InputError(
      `pulses sent at ${rateHz / 1e6} MS/s cannot rise in ${min} to ${max} µs (${clause}); ` +
        `set ${rateFlag} from ${MIN_TX_RATE_HZ / 1e6}M to ${MAX_TX_RATE_HZ / 1e6}M, best 20M`,
    );
  }
  // A radio's synthesiser may stand a few hertz off the frequency asked for.
  const maxOffsetHz = 1e3 + (rateHz < MID_SAMPLE_RATE_HZ ? 0 : MAX_OFFSET_SHARE * rateHz);
  if (!(Math.abs(offsetHz) <= maxOffsetHz)) {
    throw new InputError(
      `the transmitter is tuned ${Math.abs(offsetHz) / 1e6} MHz from 1030 MHz (${INTERROGATION.carrierMhz.clause}); ` +
        `keep within ${100 * MAX_OFFSET_SHARE} % of a --tx-rate of ${MID_SAMPLE_RATE_HZ / 1e6}M or more`,
    );
  }
}

export function renderWaveform(pattern: Pattern, ports: Ports): Waveform {
  const { p2Db, levelDb = 0, p3Db = 0, leadPairUs, control } = pattern;
  const perUs = ports.rateHz / 1e6;
  const samples = (us: number): number => Math.round(us * perUs);
  const pair = samples(INTERROGATION.controlSpacingUs.nominal);
  const width = samples(INTERROGATION.widthUs.nominal);
  const sharp = ports.rateHz < MID_SAMPLE_RATE_HZ;
  const first = samples(SILENCE_US) + (sharp ? 0.5 : 0);
  const p1 = first + samples(leadPairUs ?? 0);
  const p2 = p1 + (pattern.p2SpacingUs === undefined ? pair : samples(pattern.p2SpacingUs));
  const p3 = p1 + samples(pattern.spacingUs ?? INTERROGATION.spacingUs[pattern.mode].nominal);
  const length = Math.ceil(p3) + width + samples(SILENCE_US);
  const channels = Array.from({ length: ports.channels }, () => new Float32Array(2 * length));

  const ramp = sharp ? SHARP_RAMP_SAMPLES : RAMP_US * perUs;
  const add = (port: number, edge: number, db: number): void => {
    const top = FULL_LEVEL * dbToAmplitude(levelDb + db);
    for (let n = Math.floor(edge - ramp); n <= edge + width + ramp; n++) {
      const height = top * clamp(0.5 + Math.min(n - edge, edge + width - n) / ramp, 0, 1);
      const phaseRad = (2 * Math.PI * ports.offsetHz * n) / ports.rateHz;
      channels[port][2 * n] += height * Math.cos(phaseRad);
      channels[port][2 * n + 1] += height * Math.sin(phaseRad);
    }
  };
  if (leadPairUs !== undefined) for (const edge of [first, first + pair]) add(0, edge, 0);
  add(0, p1, 0);
  if (p2Db !== null) add(control ? 1 : 0, p2, p2Db);
  if (p2Db !== null && control === 'p1-p2') add(1, p1, p2Db + CONTROL_P1_DB);
  add(0, p3, p3Db);
  return { channels, p3Sample: p3, spacingUs: (p3 - p1) / perUs };
}
