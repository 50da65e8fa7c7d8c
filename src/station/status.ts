// The `status` event: rates since the last one, and warnings in words.
import { basename } from 'node:path';
import type { MonitorReading, StatusEvent } from '../core/events.js';
import { eventTime, round } from '../core/maths.js';
import type { Floor } from '../core/observations.js';
import type { SampleFormat } from '../core/stream.js';
import type { Source } from './source.js';
import { pictureOf } from './stages.js';
import type { Tally } from './tally.js';

const STALL_MS = 1500;
// One transponder that clips on every reply, 235 times a second, is about 7e-4 of the samples.
const CLIPPED_SHARE = 1e-4;
// Noise under about one step of the converter (8 bits; 12 in wider formats) means that weak replies are lost to it.
const LEAST_NOISE_DBFS: Readonly<Record<SampleFormat, number>> = { cu8: -45, ci8: -45, ci16_le: -69, cf32_le: -69 };

/** Each warning's text stays the same while it holds, so that a log can give it once. */
function gainWarnings(floor: Floor | null, format: SampleFormat | undefined, tunable: boolean): string[] {
  if (!floor || !format) return [];
  if (floor.clippedShare > CLIPPED_SHARE) return ["the signal is clipping; lower the receiver's gain (--gain)"];
  const starved = tunable && floor.noiseDbfs < LEAST_NOISE_DBFS[format];
  return starved
    ? ["too little gain: the noise is under the converter's step; raise the receiver's gain (--gain)"]
    : [];
}

type Rates = Pick<
  StatusEvent,
  'samplesPerS' | 'repliesPerS' | 'interrogationsPerS' | 'plotsPerS' | 'load' | 'shedding'
>;

export interface StatusParts {
  readonly monitor: MonitorReading[];
  readonly recording: StatusEvent['recording'];
  readonly warnings: readonly string[];
}

export class StatusMeter {
  private last: Tally;
  private lastMs: number = performance.now();
  private heardMs: number = performance.now();
  private rates: Rates = {
    samplesPerS: 0,
    repliesPerS: 0,
    interrogationsPerS: 0,
    plotsPerS: 0,
    load: 0,
    shedding: false,
  };

  constructor(
    private readonly source: Source,
    private readonly tally: Tally,
  ) {
    this.last = { ...tally };
  }

  /** Ends the period over which rates are taken. */
  measure(): void {
    const { source, tally, last } = this;
    const nowMs = performance.now();
    const elapsedMs = nowMs - this.lastMs;
    // These are for each second of the stream, so that a replay's speed does not change them.
    const perS = (count: 'replies' | 'interrogations' | 'plots'): number =>
      tally.nowS > last.nowS ? round((tally[count] - last[count]) / (tally.nowS - last.nowS), 1) : 0;
    this.rates = {
      samplesPerS: Math.round((1000 * (tally.samples - last.samples)) / elapsedMs),
      repliesPerS: perS('replies'),
      interrogationsPerS: perS('interrogations'),
      plotsPerS: perS('plots'),
      load: round(Math.min(1, (tally.busyMs - last.busyMs) / elapsedMs), 3),
      shedding: tally.shedJobs > last.shedJobs,
    };
    if (tally.samples > last.samples || source.replay?.status().paused || !source.stretch.main) this.heardMs = nowMs;
    this.last = { ...tally };
    this.lastMs = nowMs;
  }

  read(parts: StatusParts): StatusEvent {
    const { source, tally, rates } = this;
    const info = source.stretch.main?.info;
    const stalled = this.lastMs - this.heardMs > STALL_MS;
    return {
      type: 'status',
      t: eventTime(tally.nowS),
      source: {
        name: basename(source.config.source),
        kind: source.kind,
        simulated: info?.simulated ?? false,
        rateHz: info?.rateHz ?? 0,
        centreHz: info?.centreHz ?? 0,
        epoch: info?.epoch ?? null,
        picture: pictureOf(source),
        maxRangeM: source.maxRangeM,
        stalled,
      },
      ...rates,
      noiseDbfs: tally.floor && round(tally.floor.noiseDbfs, 1),
      clippedShare: round(tally.floor?.clippedShare ?? 0, 6),
      gaps: tally.gaps,
      lostSamples: tally.lostSamples,
      rejections: { ...tally.rejections },
      transmitter: source.transmitter(),
      monitor: parts.monitor,
      replay: source.replay?.status() ?? null,
      recording: parts.recording,
      warnings: [
        ...(stalled
          ? ['the source has stalled: no samples are coming; check the radio or the program that feeds it']
          : []),
        ...(rates.shedding
          ? ['the decoder is overloaded and is leaving out its costly fits; lower --rate or raise --workers']
          : []),
        ...gainWarnings(tally.floor, info?.format, source.kind === 'radio' || source.kind === 'pipe'),
        ...parts.warnings,
      ],
    };
  }
}
