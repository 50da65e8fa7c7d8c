// Holds `reply` events back, in order, until it is known whether each answers this station and so what its mode is.
import type { Reply } from '../core/observations.js';
import type { EventSink } from '../core/stage.js';
import { provenMode, replyEvent } from '../core/to-events.js';
import type { Hit } from './hits.js';
import { ESTABLISHED_HITS } from './runs.js';
import { distance } from './vote.js';

/** A fixed antenna's runs last a whole period. Their replies are judged after this time, by the run so far. */
const MAX_HOLD_S = 0.25;

export class ReplyQueue {
  private readonly held: { reply: Reply; hit: Hit | null }[] = [];

  constructor(private readonly sink: EventSink) {}

  get isEmpty(): boolean {
    return this.held.length === 0;
  }

  add(reply: Reply, hit: Hit | null): void {
    if (this.sink.wants('reply')) this.held.push({ reply, hit });
  }

  release(tS: number): void {
    const waiting = this.held.findIndex(({ reply, hit }) => hit?.run && tS - reply.tS < MAX_HOLD_S);
    for (const { reply, hit } of this.held.splice(0, waiting < 0 ? this.held.length : waiting)) {
      const correlated = hit && (hit.correlated || repeatsInRun(hit));
      this.sink.emit(replyEvent(reply, correlated ? hit.sweep.mode : provenMode(reply)));
    }
  }
}

function repeatsInRun(hit: Hit): boolean {
  if (!hit.run || hit.run.hits.length < ESTABLISHED_HITS) return false;
  const { mode } = hit.sweep;
  return hit.run.hits.some(
    (other) => other !== hit && other.sweep.mode === mode && distance(hit, other.reply.code) <= 1,
  );
}
