import type { EventType, MonitorReading, SsrEvent } from './events.js';
import type { Observation } from './observations.js';

/** Where a stage's events go. */
export interface EventSink {
  emit(event: SsrEvent): void;
  /** False while nobody takes this type, so that a stage can skip making it. */
  wants(type: EventType): boolean;
}

/**
 * Turns observations into events, with no I/O. It emits the `reply` events itself, since only it can know their mode;
 * the station emits `interrogation` and `gap`. Its output does not depend on how often `advance` is called.
 */
export interface Stage {
  /** Observations come in order of time. */
  push(observation: Observation): void;
  /** Says that nothing before `tS` is still to come. */
  advance(tS: number): void;
  /** Ends the stream. */
  flush(): void;
  /** What the stage watches, for `status`. */
  readings?(): MonitorReading[];
}
