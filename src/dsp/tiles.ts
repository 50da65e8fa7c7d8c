// Decoders work on tiles: fixed stretches aligned to the absolute sample index. A tile's result depends only on its
// own samples and fixed margins, so it is the same for any block size, any number of workers and any start.
//
//        window
//   |<-------------------------------->|
//   | before |      tile       | after |
//            ^ tile × tileSamples
import type { StreamInfo } from '../core/stream.js';

export interface TileLayout {
  readonly tileSamples: number;
  readonly beforeSamples: number;
  readonly afterSamples: number;
}

/** Lent: valid until the next `decode`. */
export interface TileResult {
  /** `recordLength` numbers for each signal whose time lies in the tile, in order of time. */
  readonly records: Float64Array;
  /** In the sampled band, full scale being 1; NaN if the window was too short to tell. */
  readonly noisePower: number;
  /** Of the tile's own samples. */
  readonly clippedSamples: number;
  /** One count for each of the kind's `rejectionReasons`. */
  readonly rejections: ArrayLike<number>;
}

export interface TileDecoder {
  /** Holds one whole window. The caller copies the raw samples to its start before each `decode`. */
  readonly input: Uint8Array;
  /**
   * The window starts at the stream's `firstSample` and is `samples` long. It is cut short, down to one sample, at
   * the stream's ends and at gaps. `shed` leaves out the costly fits, for a live source that is falling behind.
   */
  decode(tile: number, firstSample: number, samples: number, shed: boolean): TileResult;
}

export interface DecoderSettings {
  /** Raises (positive) or lowers the decoder's thresholds, trading sensitivity for false reports. */
  readonly thresholdDb: number;
}

/** One kind of signal, and how to find it. */
export interface DecoderKind<Signal> {
  readonly recordLength: number;
  readonly rejectionReasons: readonly string[];
  layout(stream: StreamInfo): TileLayout;
  /** Called in a worker thread. */
  create(stream: StreamInfo, settings: DecoderSettings): TileDecoder;
  /** The signal whose record starts at `records[at]`. Called in the main thread. */
  read(records: Float64Array, at: number, rateHz: number): Signal;
}
