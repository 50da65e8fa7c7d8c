// Mode A/C replies on 1090 MHz, at any rate and wherever they lie in the band. The work is in kernels/.
import { powerDb } from '../core/maths.js';
import type { Reply } from '../core/observations.js';
import { bytesPerSample, type StreamInfo } from '../core/stream.js';
import { F2_SLOT, SLOT_BITS, SPI_SLOT, X_SLOT } from '../standard/codes.js';
import { openReplyKernel } from './reply-kernel.js';
import type { DecoderKind, DecoderSettings, TileDecoder, TileLayout, TileResult } from './tiles.js';

const TILE_US = 8192;
/** A Mode S frame that reaches into the tile starts up to 120 µs before it. */
const BEFORE_US = 128;
/** The tile's last reply with SPI, and enough of a reply or frame that overlaps it to be recognised. */
const AFTER_US = 72;
/** Windows that start on a multiple of this many samples are copied by words, not by bytes. */
const ALIGNMENT = 16;
/** The fields of `Record` in kernels/records.ts. */
const RECORD_LENGTH = 10;
/** In the order of `Rejection` in kernels/rejections.ts. */
const REJECTION_REASONS = ['mode-s', 'dme', 'phantom', 'echo', 'weak', 'crowd'];

function layout({ rateHz }: StreamInfo): TileLayout {
  const samplesIn = (us: number): number => ALIGNMENT * Math.ceil((us * rateHz) / 1e6 / ALIGNMENT);
  return { tileSamples: samplesIn(TILE_US), beforeSamples: samplesIn(BEFORE_US), afterSamples: samplesIn(AFTER_US) };
}

function create(stream: StreamInfo, settings: DecoderSettings): TileDecoder {
  const { tileSamples, beforeSamples, afterSamples } = layout(stream);
  const windowSamples = beforeSamples + tileSamples + afterSamples;
  const { kernel, inputAt } = openReplyKernel(stream, windowSamples);
  const { buffer } = kernel.memory;
  const rejections = new Int32Array(buffer, kernel.rejections.value, REJECTION_REASONS.length);
  const recordsAt = kernel.records.value;
  const thresholdRatio = 10 ** (settings.thresholdDb / 10);
  return {
    input: new Uint8Array(buffer, inputAt, windowSamples * bytesPerSample(stream)),
    decode(tile: number, firstSample: number, samples: number, shed: boolean): TileResult {
      const tileFrom = tile * tileSamples - firstSample;
      kernel.listen(samples, tileFrom, tileFrom + tileSamples);
      kernel.cancelModeS(shed);
      const count = kernel.readReplies(firstSample, samples, thresholdRatio, shed);
      return {
        records: new Float64Array(buffer, recordsAt, count * RECORD_LENGTH),
        noisePower: kernel.noisePower.value,
        clippedSamples: kernel.clippedSamples.value,
        rejections,
      };
    },
  };
}

/** The code bits of a set of slots, slot k being bit k. */
function codeBits(slots: number): number {
  let code = 0;
  for (let slot = 1; slot < F2_SLOT; slot++) code |= SLOT_BITS[slot] & -((slots >> slot) & 1);
  return code;
}

function read(records: Float64Array, at: number, rateHz: number): Reply {
  // Whole seconds are taken out first: after months, a sample count has no room left for a fraction.
  const wholeS = Math.floor(records[at] / rateHz);
  const pulses = records[at + 2];
  const doubts = records[at + 3];
  return {
    kind: 'reply',
    tS: wholeS + (records[at] - wholeS * rateHz + records[at + 1]) / rateHz,
    code: codeBits(pulses),
    spi: (pulses & (1 << SPI_SLOT)) !== 0,
    x: (pulses & (1 << X_SLOT)) !== 0,
    levelDbfs: powerDb(records[at + 4]),
    snrDb: powerDb(records[at + 5]),
    garbled: doubts !== 0,
    doubtBits: doubts === 0 ? 0 : codeBits(doubts),
    carrierOffsetHz: records[at + 6] * 1e6,
    monopulseRe: records[at + 7],
    monopulseIm: records[at + 8],
    controlDb: powerDb(records[at + 9]),
  };
}

export const replyDecoder: DecoderKind<Reply> = {
  recordLength: RECORD_LENGTH,
  rejectionReasons: REJECTION_REASONS,
  layout,
  create,
  read,
};
