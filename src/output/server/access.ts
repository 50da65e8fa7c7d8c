// Who may connect. The Host check stops a site that points its own name at this machine (DNS rebinding), the Origin
// check stops another site's page, and the token stops everyone else on the network.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { ServerSettings } from './settings.js';

export interface Refusal {
  readonly status: number;
  readonly reason: string;
}

const TOKEN_BYTES = 18;

function isLoopback(name: string): boolean {
  return name === 'localhost' || name === '::1' || (isIP(name) === 4 && name.startsWith('127.'));
}

function parseUrl(address: string): URL | null {
  return URL.canParse(address) ? new URL(address) : null;
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

export class Access {
  /** `null` where only this machine can connect, and the user set none. */
  readonly token: string | null;
  private readonly local: boolean;
  private readonly names: ReadonlySet<string>;
  private readonly origins: readonly string[];

  constructor(settings: ServerSettings) {
    this.local = isLoopback(settings.host) && settings.names.length === 0;
    this.token = settings.token ?? (this.local ? null : randomBytes(TOKEN_BYTES).toString('base64url'));
    const machine = hostname().toLowerCase();
    this.names = new Set([settings.host, machine, `${machine}.local`, ...settings.names]);
    this.origins = settings.origins;
  }

  /** Checks Host and Origin, as every request needs. */
  checkSite({ headers }: IncomingMessage): Refusal | null {
    const host = parseUrl(`http://${headers.host ?? ''}`);
    if (!host || !this.answersTo(host.hostname.replace(/^\[|\]$/g, ''))) {
      return { status: 403, reason: 'This server does not answer to that name. Add the name to server.names.' };
    }
    // Programs send no Origin, and browsers always send one with a WebSocket.
    if (headers.origin === undefined || this.origins.includes(headers.origin)) return null;
    if (parseUrl(headers.origin)?.host === host.host) return null;
    return { status: 403, reason: "Another site's page may not connect. Add its origin to server.origins." };
  }

  checkToken({ headers }: IncomingMessage, url: URL): Refusal | null {
    if (this.token === null) return null;
    const given = url.searchParams.get('token') ?? /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
    if (timingSafeEqual(digest(given), digest(this.token))) return null;
    return { status: 401, reason: 'The token is missing or wrong. Use the whole address that ssr printed.' };
  }

  private answersTo(name: string): boolean {
    return isLoopback(name) || (!this.local && (isIP(name) !== 0 || this.names.has(name)));
  }
}
