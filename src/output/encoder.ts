import type { EventType, SsrEvent } from '../core/events.js';

/** Writes events to a transport in one format. */
export interface Encoder {
  readonly types: readonly EventType[];
  encode(event: SsrEvent): void;
  /** Writes what is held back. */
  flush?(): void;
}
