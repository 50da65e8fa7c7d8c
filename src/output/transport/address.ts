// Where an output goes: an address of the one scheme that it takes, or a file.
import { errorCode, errorMessage, InputError } from '../../core/errors.js';
import { quote } from '../../text/file.js';

export interface Address {
  readonly scheme: 'udp' | 'tcp';
  readonly host: string;
  readonly port: number;
  /** The flag and its value, to start a message. */
  readonly label: string;
}

const ADDRESS = /^(\w+):\/\/(?:\[([\da-f:.%\w]+)\]|([\w.-]{0,253})):(\d{1,5})\/?$/i;
// A scheme, or a host and a port without one: surely not meant as a file's name.
const LIKE_ADDRESS = /^(\w{2,}:\/\/|(udp|tcp):|[\w.[\]:-]*:\d+$)/i;

/** `null` for a file. `scheme` is `null` for an output that goes only to files. */
export function parseAddress(flag: string, to: string, scheme: 'udp' | 'tcp' | null): Address | null {
  const text = to.trim();
  if (text !== '-' && !LIKE_ADDRESS.test(text)) return null;
  const [, written = '', bracketed, name, digits] = ADDRESS.exec(text) ?? [];
  const port = Number(digits);
  if (scheme && written.toLowerCase() === scheme && port >= 1 && port <= 65_535) {
    return { scheme, host: bracketed ?? (name || '127.0.0.1'), port, label: `${flag} ${text}` };
  }
  const allowed = scheme ? `${scheme}://HOST:PORT, with a port from 1 to 65535, or a file` : 'a file';
  throw new InputError(`${flag} is ${quote(to)}, but it must be ${allowed}`);
}

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use; choose another, or stop the program that has it',
  EADDRNOTAVAIL: 'this machine has no such address; use one of its own, such as 127.0.0.1',
  EACCES: 'permission denied; choose a port above 1023',
  ENOTFOUND: 'the host is unknown; check its name',
  EAI_AGAIN: 'the host cannot be looked up; check its name, or give its IP address',
  ENETUNREACH: 'no route leads to it; check the address and the network',
};

export function addressError({ label }: Address, error: unknown): InputError {
  return new InputError(`cannot use ${label}: ${CAUSES[errorCode(error) ?? ''] ?? errorMessage(error)}`);
}
