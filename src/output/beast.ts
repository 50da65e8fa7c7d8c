// Mode A/C replies as Beast frames: 1a 31, a 12 MHz count in 6 bytes, the signal, the code in 2 bytes.
import type { ReplyEvent, SsrEvent } from '../core/events.js';
import { clamp, dbToAmplitude } from '../core/maths.js';
import { REPLY } from '../standard/limits.js';
import type { Encoder } from './encoder.js';
import type { Transport } from './transport/transport.js';

const ESCAPE = 0x1a;
const MODE_AC = 0x31;
const TICKS_PER_US = 12;
/** Counts from here up are markers, and 0 means no time. It is reached after 270 days. */
const FIRST_MARKER = 0xff004d4c4154;
const SPI_BIT = 0x0080;

export const BEAST_HEARTBEAT: Uint8Array = Uint8Array.of(ESCAPE, MODE_AC, 0, 0, 0, 0, 0, 0, 0, 0, 0);

function beastFrame({ t, levelDbfs, code, spi }: ReplyEvent): Uint8Array {
  const body = Buffer.allocUnsafe(9);
  // The count marks F2.
  const ticks = Math.round((t * 1e6 + REPLY.framingUs.nominal) * TICKS_PER_US);
  body.writeUIntBE(Math.max(1, ticks % FIRST_MARKER), 0, 6);
  body[6] = clamp(Math.round(255 * dbToAmplitude(levelDbfs)), 1, 255);
  // One octal digit a nibble.
  body.writeUInt16BE(Number.parseInt(code, 16) | (spi ? SPI_BIT : 0), 7);
  const frame = [ESCAPE, MODE_AC];
  for (const byte of body) {
    if (byte === ESCAPE) frame.push(ESCAPE);
    frame.push(byte);
  }
  return Uint8Array.from(frame);
}

export function beastEncoder(transport: Transport): Encoder {
  return {
    types: ['reply'],
    encode(event: SsrEvent): void {
      // A frame cannot mark a code as being in doubt, so a reader would take it as sure.
      if (event.type === 'reply' && !event.garbled) transport.write(beastFrame(event));
    },
  };
}
