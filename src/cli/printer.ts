// Events on standard output, one a line, written in batches.
import { once } from 'node:events';
import { EVENT_TYPES, type EventType, ON_REQUEST_TYPES, type ReplyEvent, type SsrEvent } from '../core/events.js';
import type { Output } from '../output/output.js';
import { CLEAR_LINE } from './terminal.js';

const BATCH_CHARACTERS = 60_000;
const MAX_BACKLOG_BYTES = 4 * 2 ** 20;

export const ALL_TYPES: readonly EventType[] = EVENT_TYPES.filter((type) => !ON_REQUEST_TYPES.includes(type));

/** The same text as `JSON.stringify` gives, in half its time. Replies are most of what is printed. */
function replyJson({ t, code, spi, x, mode, altitudeFt, levelDbfs, snrDb, garbled }: ReplyEvent): string {
  return (
    `{"type":"reply","t":${t},"code":"${code}","spi":${spi},"x":${x},"mode":${mode && `"${mode}"`},` +
    `"altitudeFt":${altitudeFt},"levelDbfs":${levelDbfs},"snrDb":${snrDb},"garbled":${garbled}}`
  );
}

export function jsonLine(event: SsrEvent): string {
  const plain = event.type === 'reply' && Number.isFinite(event.t + event.levelDbfs + event.snrDb);
  return plain ? replyJson(event) : JSON.stringify(event);
}

export class Printer implements Output {
  private readonly types: ReadonlySet<EventType>;
  private batch: string = '';
  private missed: number = 0;

  constructor(
    types: readonly EventType[],
    private readonly format: (event: SsrEvent) => string,
    /** True for a daemon, which tells a slow reader what it missed. Otherwise the caller waits on `drained`. */
    private readonly mayDrop: boolean,
  ) {
    this.types = new Set(types);
  }

  wants(type: EventType): boolean {
    return this.types.has(type);
  }

  send(event: SsrEvent): void {
    if (this.mayDrop && process.stdout.writableLength > MAX_BACKLOG_BYTES) {
      this.missed++;
      return;
    }
    if (this.missed > 0 && 't' in event) {
      this.print(this.format({ type: 'dropped', t: event.t, events: this.missed }));
      this.missed = 0;
    }
    this.print(this.format(event));
  }

  print(line: string): void {
    if (this.batch === '') queueMicrotask(() => this.flush());
    this.batch += `${line}\n`;
    if (this.batch.length > BATCH_CHARACTERS) this.flush();
  }

  async drained(): Promise<void> {
    // A closed pipe rejects, and is dealt with where the command listens for it.
    if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain').catch(() => {});
  }

  async close(): Promise<void> {
    this.flush();
  }

  private flush(): void {
    if (this.batch === '') return;
    if (process.stdout.writable) process.stdout.write(process.stdout.isTTY ? CLEAR_LINE + this.batch : this.batch);
    this.batch = '';
  }
}
