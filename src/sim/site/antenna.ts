// An antenna's patterns in azimuth, as amplitudes against the peak of the sum. They are the same at all elevations.
import { bearingDeg, clamp, dbToAmplitude, round, signedDeg } from '../../core/maths.js';
import type { ChannelName, MonopulseTable } from '../../core/stream.js';
import type { Antenna } from '../../radio/radio.js';
import type { AntennaSettings } from '../scenario-schema.js';

const BEAM_GAIN_DB = 27;
const OMNI_GAIN_DB = 3;
// Angles below are in beamwidths.
/** Makes the Gaussian main lobe 3 dB down at half a beamwidth. */
const SUM_TAPER = 2 * Math.LN2;
/** Makes the difference cross the sum near the beam's edge. */
const DIFFERENCE_SLOPE = 1.6;
const FIRST_NULL = 1.6;
const LOBE_WIDTH = 1.1;
/** Far from the beam the side lobes sink to this share of the first. */
const FAR_LOBES = 0.35;
/** The control pattern is round but for a notch on the boresight. */
const NOTCH_DEPTH = 0.9;
const TABLE_REACH = 1.5;
const TABLE_STEP = 0.05;

export type Gains = Readonly<Record<ChannelName, number>>;

const OMNI: Gains = { sum: 1, difference: 0, control: 0 };

export class SimAntenna implements Antenna {
  readonly gainDb: number;
  private readonly sideLobe: number;
  private readonly control: number;

  constructor(readonly settings: AntennaSettings) {
    this.gainDb = settings.gainDb ?? (settings.omni ? OMNI_GAIN_DB : BEAM_GAIN_DB);
    this.sideLobe = dbToAmplitude(settings.sideLobesDb);
    this.control = settings.controlConnected ? dbToAmplitude(settings.controlDb) : 0;
  }

  get turns(): boolean {
    return !this.settings.omni && this.settings.rotationS > 0;
  }

  azimuthDegAt(tS: number): number {
    return bearingDeg(this.settings.azimuthDeg + (this.turns ? (360 * tS) / this.settings.rotationS : 0));
  }

  towards(azimuthDeg: number, tS: number): Gains {
    if (this.settings.omni) return OMNI;
    return this.pattern(signedDeg(azimuthDeg - this.azimuthDegAt(tS)) / this.settings.beamwidthDeg);
  }

  monopulseTable(): MonopulseTable {
    const steps = Math.round(TABLE_REACH / TABLE_STEP);
    return Array.from({ length: 2 * steps + 1 }, (_, index) => {
      const off = (index - steps) * TABLE_STEP;
      const { sum, difference } = this.pattern(off);
      return [round(difference / sum, 6), round(off * this.settings.beamwidthDeg, 6)];
    });
  }

  private pattern(off: number): Gains {
    const beyond = Math.max(0, Math.abs(off) - FIRST_NULL);
    const lobes = this.sideLobe * clamp(FAR_LOBES + (1 - FAR_LOBES) * (LOBE_WIDTH / 2 / beyond) ** 0.5, 0, 1);
    const lobeRad = (Math.PI * beyond) / LOBE_WIDTH;
    const near = Math.abs(off) < 4 * FIRST_NULL;
    const bell = near ? Math.exp(-off * off) : 0;
    return {
      sum: (near ? Math.exp(-SUM_TAPER * off * off) : 0) - lobes * Math.sin(lobeRad),
      difference: DIFFERENCE_SLOPE * off * bell + Math.sign(off) * lobes * Math.sin(0.7 * lobeRad),
      control: this.control * (1 - NOTCH_DEPTH * bell),
    };
  }
}
