import type { EventType, SsrEvent } from '../core/events.js';
import type { Place } from '../core/geodesy.js';

/** Somewhere that events go. It never throws, blocks or grows without bound, whatever its far end does. */
export interface Output {
  /** The station calls `send` only with the types that are wanted. */
  wants(type: EventType): boolean;
  send(event: SsrEvent): void;
  /** For a file: resolves when its backlog is small again. `decode` waits on it, and `run` never does. */
  drained?(): Promise<void>;
  /** True after `close` if its file is incomplete. It has warned of that. */
  readonly failed?: boolean;
  close(): Promise<void>;
}

/** What outputs need to know of the station. */
export interface OutputContext {
  readonly epoch: string | null;
  readonly site: Place | null;
  readonly simulated: boolean;
  /** Permission to overwrite files. */
  readonly force: boolean;
  /** The types that the user asked for, if any. */
  readonly types?: readonly EventType[];
}

/** All that a client may ask of the station. Nothing here arms the transmitter or names a path. */
export interface StationControl {
  disarm(): void;
  /** These throw an `InputError` where the source does not allow them. */
  pause(paused: boolean): void;
  setSpeed(speed: number): void;
  seek(positionS: number): void;
  record(active: boolean): void;
}
