// ASTERIX's framing, and the kinds of field that its categories share. All is big-endian.
import { clamp } from '../../core/maths.js';

export type Item = readonly number[];

/** Who sends. */
export interface Sender {
  readonly sac: number;
  readonly sic: number;
  readonly simulated: boolean;
}

const ITEMS_PER_FSPEC_BYTE = 7;
/** Set in a byte that another follows. */
export const FX = 0x01;
const TICKS_PER_S = 128;
const DAY_S = 86_400;

/** A whole number of up to 24 bits, in two's complement if it is negative. */
export function bytesOf(value: number, count: 1 | 2 | 3): number[] {
  return [(value >> 16) & 0xff, (value >> 8) & 0xff, value & 0xff].slice(3 - count);
}

/** The nearest count that `bits` can hold. */
export function unsigned(count: number, bits: number): number {
  return clamp(Math.round(count), 0, 2 ** bits - 1);
}

export function signed(count: number, bits: number): number {
  return clamp(Math.round(count), -(2 ** (bits - 1)), 2 ** (bits - 1) - 1) & (2 ** bits - 1);
}

/** Rounded first, so that 359.999° is 0. */
export function angle(deg: number, bytes: 1 | 2): number[] {
  return bytesOf(Math.round((deg / 360) * 256 ** bytes), bytes);
}

export function timeOfDay(unixS: number): number[] {
  const dayTicks = DAY_S * TICKS_PER_S;
  return bytesOf(((Math.round(unixS * TICKS_PER_S) % dayTicks) + dayTicks) % dayTicks, 3);
}

export function period(seconds: number): number[] {
  return bytesOf(unsigned(seconds * TICKS_PER_S, 16), 2);
}

/** A data block of one record. `order` is the category's list of items; those absent from `items` are left out. */
export function dataBlock<Name extends string>(
  category: number,
  order: readonly Name[],
  items: Partial<Record<Name, Item | null>>,
): Uint8Array {
  const fspec: number[] = [];
  const body: number[] = [];
  order.forEach((name, index) => {
    const item = items[name];
    if (!item) return;
    const byte = Math.floor(index / ITEMS_PER_FSPEC_BYTE);
    while (fspec.length <= byte) fspec.push(FX);
    fspec[byte] |= 0x80 >> (index % ITEMS_PER_FSPEC_BYTE);
    body.push(...item);
  });
  fspec[fspec.length - 1] &= ~FX;
  return Uint8Array.from([category, ...bytesOf(3 + fspec.length + body.length, 2), ...fspec, ...body]);
}
