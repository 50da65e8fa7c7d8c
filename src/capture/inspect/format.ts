// Tells from a stretch of bytes that it is stored in another format than the one it is read as.
import { median } from '../../core/maths.js';
import type { SampleFormat } from '../../core/stream.js';

const EXAMINED_BYTES = 16 * 1024;
const MIN_BYTES = 2048;
/** Bytes that are wholly random are this far apart, in the median. */
const RANDOM_STEP = 64;

/** The share of 32-bit floats that samples could be, and of those that are negative. */
function floatShares(bytes: Uint8Array): { plausible: number; negative: number } {
  let [plausible, negative] = [0, 0];
  for (let at = 3; at < bytes.length; at += 4) {
    // From 2^-39 to 2^33, or zero.
    const exponent = bytes[at] & 0x7f;
    const inRange = exponent >= 44 && exponent < 80;
    if (inRange || (exponent | bytes[at - 1] | bytes[at - 2] | bytes[at - 3]) === 0) plausible++;
    if (inRange && bytes[at] >= 0x80) negative++;
  }
  return { plausible: (4 * plausible) / bytes.length, negative: (4 * negative) / bytes.length };
}

/** How far the even or the odd bytes move from one sample to the next. It is the same signed or unsigned. */
function step(bytes: Uint8Array, lane: 0 | 1): number {
  const steps: number[] = [];
  for (let at = 4 + lane; at < bytes.length; at += 2) steps.push(Math.abs(((bytes[at] - bytes[at - 4]) << 24) >> 24));
  return median(steps);
}

/** True for 8-bit samples that were scaled up to 16, where the low byte moves only with the high one. */
function isWidened(bytes: Uint8Array): boolean {
  let [still, both] = [0, 0];
  for (let at = 5; at < bytes.length; at += 2) {
    if (bytes[at] !== bytes[at - 4]) continue;
    still++;
    if (bytes[at - 1] === bytes[at - 5]) both++;
  }
  return both >= 0.9 * still;
}

/** Noise gathers round zero, which is 0x00 when signed and 0x80 when not. `null` if it does neither. */
function isSigned(bytes: Uint8Array): boolean | null {
  const counts = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let at = 1; at < bytes.length; at += 2) counts[bytes[at] >> 5]++;
  // Both sides of zero must be met, or a stretch that is stuck at one rail would pass.
  const gathers = (below: number, above: number): boolean =>
    below + above > 0.3 * bytes.length && Math.min(below, above) > 0.002 * bytes.length;
  return gathers(counts[7], counts[0]) ? true : gathers(counts[3], counts[4]) ? false : null;
}

function likelyInteger(bytes: Uint8Array, read: SampleFormat): string | null {
  const [even, odd] = [step(bytes, 0), step(bytes, 1)];
  const signed = isSigned(bytes);
  if (even >= 3 && even > 4 * odd) return signed === null ? null : signed ? 'ci16_le' : 'cu16_le';
  const wide = read === 'ci16_le';
  if (wide && isWidened(bytes)) return signed === false ? 'cu16_le' : null;
  if (wide && odd >= 3 && odd > 4 * even) return 'ci16_be';
  const alike =
    Math.min(even, odd) >= 1 && Math.max(even, odd) < Math.min(2 * Math.min(even, odd) + 1, RANDOM_STEP / 2);
  return signed === null || (wide && !alike) ? null : signed ? 'ci8' : 'cu8';
}

/** The format that the bytes look like, if that is clearly not `read`. */
export function likelierFormat(stretch: Uint8Array, read: SampleFormat): string | null {
  const bytes = stretch.subarray(0, Math.min(EXAMINED_BYTES, stretch.length - (stretch.length % 4)));
  if (bytes.length < MIN_BYTES) return null;
  const { plausible, negative } = floatShares(bytes);
  if (read === 'cf32_le' && plausible > 0.7) return null;
  const floats = plausible > 0.98 && negative > 0.1 && negative < 0.9;
  const likely = floats ? 'cf32_le' : likelyInteger(bytes, read);
  return likely === read ? null : likely;
}
