// Looks over the first samples that are read for signs of a wrong format, a wrong rate or clipping.
import type { Warn } from '../../core/errors.js';
import { bytesPerSample, type StreamInfo, toFloatIq } from '../../core/stream.js';
import { DOWNLINK_HZ, UPLINK_HZ } from '../../standard/limits.js';
import type { Datatype } from '../datatypes.js';
import { likelierFormat } from './format.js';
import { findPulses } from './pulses.js';
import { electRate, rateVotes } from './rate.js';

const WINDOW_SAMPLES = 2 ** 15;
/** It stops sooner once replies have shown the rate. */
const MAX_WINDOWS = 32;
const MAX_VOTES = 500;
const MAX_PULSES = 10_000;
/** Clipping is judged on at least this many. One near aircraft among others may clip and do no harm. */
const MIN_PULSES = 50;
const CLIPPED_SHARE = 0.5;

/** Those that recorders offer, so that a measured 2.003 is given as 2. */
const USUAL_MSPS = [2, 2.048, 2.4, 2.5, 2.56, 2.88, 3, 3.2, 4, 5, 6, 8, 10, 12, 12.5, 16, 20, 25, 30.72, 40, 50, 61.44];
const USUAL_WITHIN = 0.011;

const FORMAT_WORDS: Readonly<Record<string, string>> = {
  cu8: 'unsigned 8-bit',
  ci8: 'signed 8-bit',
  ci16_le: 'signed 16-bit',
  ci16_be: 'big-endian 16-bit',
  cu16_le: 'unsigned 16-bit',
  cf32_le: '32-bit float',
};

export class Inspector {
  /** `null` once there is no more to learn. */
  private window: Uint8Array | null;
  private filled: number = 0;
  private windows: number = 0;
  private readonly votes: number[] = [];
  private pulses: number = 0;
  private clipped: number = 0;

  constructor(
    private readonly name: string,
    private readonly info: StreamInfo,
    private readonly datatype: Datatype,
    private readonly warn: Warn,
  ) {
    this.window = new Uint8Array(WINDOW_SAMPLES * bytesPerSample(info));
  }

  push(bytes: Uint8Array): void {
    for (let done = 0; this.window && done < bytes.length; ) {
      const piece = bytes.subarray(done, done + this.window.length - this.filled);
      this.window.set(piece, this.filled);
      this.filled += piece.length;
      done += piece.length;
      if (this.filled === this.window.length) this.examine(this.window, this.windows + 1 === MAX_WINDOWS);
    }
  }

  flush(): void {
    if (this.window) this.examine(this.window.subarray(0, this.filled), true);
  }

  private examine(bytes: Uint8Array, last: boolean): void {
    const { info } = this;
    this.filled = 0;
    if (this.windows++ === 0 && this.formatIsWrong(bytes)) {
      this.window = null;
      return;
    }
    const pulses = findPulses(toFloatIq(info, bytes));
    this.pulses += pulses.length;
    this.clipped += pulses.filter(({ clipped }) => clipped).length;
    const hearsReplies = Math.abs(info.centreHz - DOWNLINK_HZ) < Math.abs(info.centreHz - UPLINK_HZ);
    if (hearsReplies) this.votes.push(...rateVotes(pulses).slice(0, MAX_VOTES - this.votes.length));
    const rateHz = electRate(this.votes, info.rateHz);
    if (rateHz === null && !last && this.votes.length < MAX_VOTES && this.pulses < MAX_PULSES) return;
    this.window = null;
    if (rateHz !== null && rateHz !== info.rateHz) this.warnOfRate(rateHz / 1e6);
    // Floats have no rails, and may be of any scale.
    if (info.format !== 'cf32_le' && this.pulses >= MIN_PULSES && this.clipped > CLIPPED_SHARE * this.pulses) {
      this.warn(
        `${this.name} is clipped: ${Math.round((100 * this.clipped) / this.pulses)} % of its first pulses reach full ` +
          'scale, so levels are lower bounds; record with less --gain',
      );
    }
  }

  private formatIsWrong(bytes: Uint8Array): boolean {
    const { format } = this.info;
    const likely = this.datatype.name === format ? likelierFormat(bytes, format) : null;
    if (likely) {
      this.warn(
        `${this.name} is read as ${format}, but looks like ${FORMAT_WORDS[likely]} samples; try --format ${likely}`,
      );
    }
    return likely !== null;
  }

  private warnOfRate(msps: number): void {
    const likely = USUAL_MSPS.find((usual) => Math.abs(msps / usual - 1) < USUAL_WITHIN) ?? Number(msps.toPrecision(3));
    this.warn(
      `${this.name} is read at a sample rate of ${this.info.rateHz / 1e6} MS/s, but the spacing of its replies' pulses ` +
        `fits ${likely} MS/s; try --rate ${likely}M`,
    );
  }
}
