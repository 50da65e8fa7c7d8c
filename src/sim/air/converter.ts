// The end of a receiver: white noise, DC, rounding and clipping.
//
// Fresh Gaussian noise costs far more than all else, so it is cut from one large table, in runs at random offsets.
// A run is shorter than a reply, so no reply-shaped stretch recurs, and a run with no signal in it is one copy.
import { SAMPLE_FORMATS, type SampleFormat } from '../../core/stream.js';
import { hash, Random } from '../random.js';

const TABLE_VALUES = 2 ** 21;
const RUN_US = 12;

type Values = Uint8Array | Int8Array | Int16Array | Float32Array;

const STORAGE: Readonly<Record<SampleFormat, { create(length: number): Values; min: number; max: number }>> = {
  cu8: { create: (length) => new Uint8Array(length), min: 0, max: 255 },
  ci8: { create: (length) => new Int8Array(length), min: -128, max: 127 },
  ci16_le: { create: (length) => new Int16Array(length), min: -32768, max: 32767 },
  cf32_le: { create: (length) => new Float32Array(length), min: -1, max: 1 },
};

let unitNoise: Float32Array | undefined;

function createUnitNoise(): Float32Array {
  const random = new Random(0, 'noise');
  const values = new Float32Array(TABLE_VALUES);
  // Marsaglia's polar method.
  for (let at = 0; at < TABLE_VALUES; ) {
    const i = random.between(-1, 1);
    const q = random.between(-1, 1);
    const power = i * i + q * q;
    if (power >= 1) continue;
    const scale = Math.sqrt((-2 * Math.log(power)) / power);
    values[at++] = i * scale;
    values[at++] = q * scale;
  }
  return values;
}

export interface ConverterSettings {
  readonly format: SampleFormat;
  readonly rateHz: number;
  readonly channelCount: number;
  /** In the sampled band, full scale being 1. */
  readonly noisePower: number;
  /** The amplitude of a steady offset. */
  readonly dc?: number;
  readonly seed: number;
}

export class Converter {
  readonly runSamples: number;
  private readonly stride: number;
  private readonly key: number;
  /** Noise, DC and the format's zero, in the format's units. */
  private readonly floor: Float32Array = new Float32Array(TABLE_VALUES);
  /** The floor as it is stored, and after it the block being made: a copy within one array needs no view. */
  private readonly stored: Values;

  constructor(
    private readonly settings: ConverterSettings,
    maxSamples: number,
  ) {
    const { format, rateHz, channelCount, noisePower, dc = 0, seed } = settings;
    const { zero, fullScale } = SAMPLE_FORMATS[format];
    this.runSamples = Math.round((RUN_US * rateHz) / 1e6);
    this.stride = 2 * channelCount;
    this.key = new Random(seed, 'runs').word();
    unitNoise ??= createUnitNoise();
    const sigma = fullScale * Math.sqrt(noisePower / 2);
    const offset = zero + (fullScale * dc) / Math.SQRT2;
    for (let at = 0; at < TABLE_VALUES; at++) this.floor[at] = offset + sigma * unitNoise[at];
    this.stored = STORAGE[format].create(TABLE_VALUES + maxSamples * this.stride);
    this.store(new Float32Array(TABLE_VALUES), 0, TABLE_VALUES, 0, 0);
  }

  /**
   * Adds the floor to `mix`, and leaves `mix` zero. `busy` marks the runs that hold a signal, from the one in which
   * `firstSample` lies. The bytes are lent until the next call.
   */
  convert(mix: Float32Array, busy: Uint8Array, firstSample: number, samples: number): Uint8Array {
    const { runSamples, stride, stored } = this;
    const firstRun = Math.floor(firstSample / runSamples);
    const offsets = Math.floor(TABLE_VALUES / stride) - runSamples;
    let skipped = firstSample - firstRun * runSamples;
    for (let run = 0, done = 0; done < samples; run++, skipped = 0) {
      const count = Math.min(runSamples - skipped, samples - done);
      const index = firstRun + run;
      const draw = hash(index | 0, this.key + Math.floor(index / 2 ** 32));
      const from = (Math.floor((draw / 2 ** 32) * offsets) + skipped) * stride;
      const at = done * stride;
      if (busy[run]) this.store(mix, at, count * stride, from, TABLE_VALUES + at);
      else stored.copyWithin(TABLE_VALUES + at, from, from + count * stride);
      busy[run] = 0;
      done += count;
    }
    const bytes = stored.BYTES_PER_ELEMENT;
    return new Uint8Array(stored.buffer, TABLE_VALUES * bytes, samples * stride * bytes);
  }

  private store(mix: Float32Array, at: number, count: number, from: number, to: number): void {
    const { floor, stored } = this;
    const { format } = this.settings;
    const { fullScale } = SAMPLE_FORMATS[format];
    const { min, max } = STORAGE[format];
    const whole = format !== 'cf32_le';
    for (let k = 0; k < count; k++) {
      const value = floor[from + k] + fullScale * mix[at + k];
      stored[to + k] = value < min ? min : value > max ? max : whole ? Math.floor(value + 0.5) : value;
      mix[at + k] = 0;
    }
  }
}
