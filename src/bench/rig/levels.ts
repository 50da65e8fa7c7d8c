// Sets a level with the radio's samples as far as they are true, and with the step attenuator beyond that. A level is
// in dB from a full-scale burst with the attenuator at 0 dB.
import { clamp, dbToAmplitude, round } from '../../core/maths.js';
import type { Operator } from './operator.js';

export interface LevelRange {
  /** How far below full scale the radio's samples still give a true level. */
  readonly rangeDb: number;
  /** 0 if there is no step attenuator. */
  readonly attenuatorMaxDb: number;
  readonly attenuatorStepDb: number;
}

// A range ends where a pulse is ten steps of the converter high, so that rounding is good to 0.4 dB.
const ERROR_AT_END_DB = 0.4;

/** The range of a transmitter that no calibration describes: 12 bits for a USRP, and 8 for any other. */
export function defaultRangeDb(transmitter: string): number {
  return /^\s*uhd/i.test(transmitter) ? 44 : 20;
}

export class Levels {
  /** `null` until the operator has said where it stands. */
  private attenuatorDb: number | null;
  private unattended: boolean = false;

  constructor(
    private readonly range: LevelRange,
    private readonly ask: Operator['ask'],
  ) {
    this.attenuatorDb = range.attenuatorMaxDb > 0 ? null : 0;
  }

  get lowestDb(): number {
    return -this.range.rangeDb - this.range.attenuatorMaxDb;
  }

  /** The level nearest to `levelDb` that needs no turn of the attenuator. */
  nearest(levelDb: number): number {
    const topDb = -(this.attenuatorDb ?? 0);
    return clamp(levelDb, topDb - this.range.rangeDb, topDb);
  }

  /** Makes `levelDb` ready to send, and says whether it could. */
  async reach(levelDb: number): Promise<boolean> {
    if (this.attenuatorDb !== null && this.nearest(levelDb) === levelDb) return true;
    if (levelDb > 0 || levelDb < this.lowestDb || this.unattended) return false;
    const { attenuatorMaxDb, attenuatorStepDb, rangeDb } = this.range;
    const settingDb = round(Math.min(attenuatorMaxDb, attenuatorStepDb * Math.floor(-levelDb / attenuatorStepDb)), 2);
    if (levelDb + settingDb < -rangeDb) return false;
    this.unattended = (await this.ask(`Set the step attenuator to ${settingDb} dB, then press Enter.`)) === null;
    if (!this.unattended) this.attenuatorDb = settingDb;
    return !this.unattended;
  }

  /** The level of the samples for a level that is within reach, and how far their rounding may put it out. */
  drive(levelDb: number): { driveDb: number; errorDb: number } {
    const driveDb = Math.min(0, levelDb + (this.attenuatorDb ?? 0));
    return { driveDb, errorDb: round(ERROR_AT_END_DB * dbToAmplitude(-driveDb - this.range.rangeDb), 3) };
  }
}
