// Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ending.
import { closeSync, openSync, readSync } from 'node:fs';
import { fileError, InputError } from '../core/errors.js';

export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** From the first two bytes: a mark, or the zero half of an ASCII character. */
export function sniffEncoding(bytes: Uint8Array): TextEncoding {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** The text with no mark, and with LF for every line ending. */
export function decodeText(bytes: Uint8Array): string {
  let text: string;
  try {
    text = new TextDecoder(sniffEncoding(bytes), { fatal: true }).decode(bytes);
  } catch {
    // What is not Unicode is nearly always an old Windows editor's code page.
    text = new TextDecoder('windows-1252').decode(bytes);
  }
  return text.replace(/\r\n?/g, '\n');
}

/** Reads a small file whole. `what` names it in the refusal, such as "a scenario". */
export function readTextFile(path: string, what: string, maxBytes: number): string {
  const bytes = Buffer.allocUnsafe(maxBytes + 1);
  let length = 0;
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    // Read up to the limit rather than trust a size, which a pipe does not have.
    for (let got = -1; got !== 0 && length <= maxBytes; length += got) {
      got = readSync(fd, bytes, length, bytes.length - length, null);
    }
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
  if (length > maxBytes) {
    throw new InputError(
      `${path} is over the ${maxBytes / 1024} KiB limit for ${what}; check that it is the right file`,
    );
  }
  return decodeText(bytes.subarray(0, length));
}

const QUOTED_CHARACTERS = 60;

/** A user's value as it may stand in a one-line message: short, and with no control characters. */
export function quote(value: unknown): string {
  // What is nested is not shown, since it may be too deep to print.
  const flat = (key: string, part: unknown): unknown => (key !== '' && part && typeof part === 'object' ? '…' : part);
  const text = typeof value === 'number' ? String(value) : (JSON.stringify(value, flat) ?? String(value));
  const plain = text.replace(/\p{Cc}/gu, ' ');
  return plain.length > QUOTED_CHARACTERS ? `${plain.slice(0, QUOTED_CHARACTERS)}…` : plain;
}
