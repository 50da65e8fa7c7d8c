// The page's WebSocket. It feeds the store, notices when the daemon has gone, and connects again.
import type { ControlMessage, ControlResult } from '../core/control.js';
import { EVENT_TYPES, type EventType, ON_REQUEST_TYPES, type SsrEvent } from '../core/events.js';
import type { Store } from './state/store.js';

const USUAL_TYPES = EVENT_TYPES.filter((type) => !['reply', 'interrogation', ...ON_REQUEST_TYPES].includes(type));
/** The daemon speaks every second, so this much silence means that it, or the network, has hung. */
const SILENCE_MS = 5000;
const RETRY_MS = 1000;

export class Link {
  private readonly store: Store;
  private socket: WebSocket | null = null;
  private watchdog: number | undefined;
  /** Set while the signal view is watched. */
  private signal: { code: string | null } | null = null;

  constructor(store: Store) {
    this.store = store;
    this.connect();
  }

  send(message: ControlMessage): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(message));
    else this.store.setNotice(`The daemon is not connected, so “${message.type}” was not sent.`);
  }

  /** Asks for the scope and the spectrum, or with `null` for neither. It holds over a reconnection. */
  watchSignal(signal: { code: string | null } | null): void {
    this.signal = signal;
    if (this.socket?.readyState !== WebSocket.OPEN) return;
    const types: EventType[] = signal ? [...USUAL_TYPES, ...ON_REQUEST_TYPES] : USUAL_TYPES;
    if (signal) this.send({ type: 'scope', code: signal.code });
    this.send({ type: 'subscribe', types });
  }

  private connect(): void {
    // The page's own query holds the token.
    const url = new URL(`ws${location.search}`, location.href);
    url.protocol = url.protocol.replace('http', 'ws');
    const socket = new WebSocket(url);
    this.socket = socket;
    socket.onopen = (): void => {
      this.store.connected();
      if (this.signal) this.watchSignal(this.signal);
    };
    socket.onmessage = ({ data }: MessageEvent<string>): void => this.receive(JSON.parse(data));
    socket.onclose = (): void => void this.retry();
  }

  private receive(message: SsrEvent | ControlResult): void {
    if (message.type !== 'result') this.store.push(message);
    else if (!message.ok) this.store.setNotice(message.message);
    if (message.type === 'status' || message.type === 'readout') this.heard();
  }

  private heard(): void {
    this.store.setLink('live');
    clearTimeout(this.watchdog);
    // The socket is kept, so that Disarm can still reach a daemon that is only slow.
    this.watchdog = window.setTimeout(() => this.silent(), SILENCE_MS);
  }

  /** A write is what reveals a connection whose far end has restarted without closing it. */
  private silent(): void {
    this.store.setLink('silent');
    this.watchSignal(this.signal);
    this.watchdog = window.setTimeout(() => this.silent(), SILENCE_MS);
  }

  private async retry(): Promise<void> {
    clearTimeout(this.watchdog);
    if (this.store.link !== 'refused') this.store.setLink('lost');
    // A browser hides why a WebSocket was refused, but the page's own address is guarded by the same token.
    const probe = fetch(location.href, { method: 'HEAD', signal: AbortSignal.timeout(SILENCE_MS) });
    const answer = await probe.catch(() => null);
    this.store.setLink(answer?.status === 401 ? 'refused' : 'lost');
    setTimeout(() => this.connect(), RETRY_MS);
  }
}
