// A receiver: signals in, IQ samples out. The samples do not depend on how they are cut into blocks.
import { REPLY } from '../../standard/limits.js';
import { Converter, type ConverterSettings } from './converter.js';
import { createPulseTable, type PulseTable, TABLE_STEPS, type Tuning } from './pulse-table.js';
import type { Pulse, PulseShape, Signal } from './signals.js';

export const MAX_BLOCK_SAMPLES = 2 ** 16;
/** A receiver's usual filter, as a share of its rate. */
export const BANDWIDTH_SHARE = 0.85;

export type RendererSettings = Tuning & ConverterSettings;

export class Renderer {
  private readonly converter: Converter;
  private readonly tables: WeakMap<PulseShape, PulseTable> = new WeakMap();
  private readonly mix: Float32Array;
  private readonly busy: Uint8Array;
  private signals: Signal[] = [];

  constructor(
    private readonly settings: RendererSettings,
    /** The index of the next sample. */
    public position: number = 0,
  ) {
    this.converter = new Converter(settings, MAX_BLOCK_SAMPLES);
    this.mix = new Float32Array(2 * settings.channelCount * MAX_BLOCK_SAMPLES);
    this.busy = new Uint8Array(Math.ceil(MAX_BLOCK_SAMPLES / this.converter.runSamples) + 1);
  }

  /** Takes signals in any order, each before its first sample is rendered. False if it is out of the band. */
  add(signal: Signal): boolean {
    const inBand = Math.abs(signal.pulses[0].shape.carrierHz - this.settings.centreHz) < this.settings.rateHz + 3e6;
    if (inBand) this.signals.push(signal);
    return inBand;
  }

  /** The next samples, at most `MAX_BLOCK_SAMPLES`. The bytes are lent until the next call. */
  render(samples: number): Uint8Array {
    // Floating-point sums depend on their order, so that order is fixed.
    this.signals.sort((a, b) => a.tS - b.tS);
    this.signals = this.signals.filter((signal) => this.drawSignal(signal, samples));
    const bytes = this.converter.convert(this.mix, this.busy, this.position, samples);
    this.position += samples;
    return bytes;
  }

  /** True if some of the signal lies after this block. */
  private drawSignal(signal: Signal, samples: number): boolean {
    const { rateHz } = this.settings;
    const end = this.position + samples;
    let more = false;
    for (const pulse of signal.pulses) {
      const table = this.table(pulse.shape);
      const start = signal.tS * rateHz + (pulse.atUs * rateHz) / 1e6 - table.beforeSamples;
      if (start >= end) return true;
      more ||= start + table.spanSamples >= end;
      this.drawPulse(pulse, signal.gains, table, start, end);
    }
    return more;
  }

  private drawPulse(pulse: Pulse, gains: readonly number[], table: PulseTable, start: number, end: number): void {
    const { mix, position } = this;
    const { channelCount, centreHz } = this.settings;
    const { values } = table;
    const first = Math.max(position, Math.ceil(start));
    const last = Math.min(end - 1, Math.floor(start + table.spanSamples));
    if (first > last) return;
    const phaseRad = pulse.phaseRad + (2 * Math.PI * (pulse.shape.carrierHz - centreHz) * pulse.atUs) / 1e6;
    const cos = pulse.amplitude * Math.cos(phaseRad);
    const sin = pulse.amplitude * Math.sin(phaseRad);
    const exactStep = (Math.ceil(start) - start) * TABLE_STEPS;
    const share = exactStep - Math.floor(exactStep);
    const firstEntry = 2 * (Math.floor(exactStep) + (first - Math.ceil(start)) * TABLE_STEPS);
    for (let channel = 0; channel < channelCount; channel++) {
      const gainI = gains[2 * channel] * cos - gains[2 * channel + 1] * sin;
      const gainQ = gains[2 * channel] * sin + gains[2 * channel + 1] * cos;
      let at = 2 * (((first - position) | 0) * channelCount + channel);
      for (let left = (last - first) | 0, entry = firstEntry | 0; left >= 0; left--, entry += 2 * TABLE_STEPS) {
        const i = values[entry] + share * (values[entry + 2] - values[entry]);
        const q = values[entry + 1] + share * (values[entry + 3] - values[entry + 1]);
        mix[at] += i * gainI - q * gainQ;
        mix[at + 1] += i * gainQ + q * gainI;
        at += 2 * channelCount;
      }
    }
    const { runSamples } = this.converter;
    const firstRun = Math.floor(position / runSamples);
    for (let run = Math.floor(first / runSamples); run * runSamples <= last; run++) this.busy[run - firstRun] = 1;
  }

  private table(shape: PulseShape): PulseTable {
    let table = this.tables.get(shape);
    if (!table) {
      table = createPulseTable(shape, this.settings);
      this.tables.set(shape, table);
    }
    return table;
  }
}

/** The amplitude of a 0.45 µs pulse at an E/N0, before the receiver's filter. */
export function amplitudeAtSnr(snrDb: number, { noisePower, rateHz }: RendererSettings): number {
  return Math.sqrt((10 ** (snrDb / 10) * noisePower) / ((REPLY.widthUs.nominal * rateHz) / 1e6));
}
