// One stretch of a source on its way through: rings, recording, decoders, and a merge by time into the stage.
import type { DeviceError, Warn } from '../core/errors.js';
import type { MonitorReading } from '../core/events.js';
import { eventTime } from '../core/maths.js';
import type { Gap, Interrogation, Observation, Reply } from '../core/observations.js';
import type { EventSink, Stage } from '../core/stage.js';
import { interrogationEvent } from '../core/to-events.js';
import { linkOf } from './band.js';
import { Intake } from './intake.js';
import type { Run } from './jobs.js';
import { Lane } from './lane.js';
import type { Recording } from './recording.js';
import type { Source, Stretch } from './source.js';
import { createStage } from './stages.js';
import type { Tally } from './tally.js';
import type { Taps } from './taps.js';
import { WindowedSink } from './windowed-sink.js';

// A second stream is read this far past the first one's end, so that its last tiles there are whole.
const UPLINK_OVERRUN_S = 0.1;

export interface PipelineContext {
  readonly sink: EventSink;
  readonly tally: Tally;
  /** False when the samples are only recorded. */
  readonly decodes: boolean;
  readonly taps: Taps | null;
  readonly warn: Warn;
  recording(): Recording | null;
  wake(): void;
  onWorkerDeath(cause: string): void;
  onFailure(error: DeviceError): void;
}

export function reportGap({ tS, samples, reason }: Gap, sink: EventSink, tally: Tally): void {
  // A replay's jumps lose nothing.
  if (reason !== 'loop' && reason !== 'seek') {
    tally.gaps++;
    tally.lostSamples += samples ?? 0;
  }
  sink.emit({ type: 'gap', t: eventTime(tS), samples, reason });
}

export class Pipeline {
  private readonly stretch: Stretch;
  private readonly sink: WindowedSink;
  private readonly stage: Stage | null;
  private readonly intakes: Intake[];
  private readonly lanes: Lane[];
  /** Those that wait for the decoder to catch up with them. */
  private readonly interrogations: Interrogation[] = [];

  constructor(
    private readonly source: Source,
    private readonly context: PipelineContext,
  ) {
    this.stretch = source.stretch;
    const { main, uplink, endS, window } = this.stretch;
    this.sink = new WindowedSink(context.sink, window);
    this.stage = main && context.decodes ? createStage(source, main.info, this.sink, context.warn) : null;
    this.intakes = [main, uplink]
      .filter((receiver) => receiver !== null)
      .map((receiver, index) => new Intake(receiver, Math.round(endS * receiver.info.rateHz), index > 0));
    this.lanes = this.stage ? this.intakes.map((intake, index) => this.createLane(intake, index > 0)) : [];
  }

  /** The source has given its last sample, and a second stream has come as far. */
  get fed(): boolean {
    if (this.intakes.length === 0) return false;
    const [main] = this.intakes;
    return main.ended && this.intakes.every((intake) => intake.ended || intake.nowS >= main.nowS + UPLINK_OVERRUN_S);
  }

  /** Every sample has been dealt with. */
  get finished(): boolean {
    return this.intakes.every((intake) => intake.ended) && this.lanes.every((lane) => lane.finished);
  }

  readings(): MonitorReading[] {
    return this.stage?.readings?.() ?? [];
  }

  step(): void {
    this.intakes.forEach((intake, index) => {
      this.takeSamples(intake, index);
    });
    this.takeInterrogations();
    // A lane that is ahead leaves its results in its ring, which holds back its source.
    for (let before = Number.NaN; before !== this.decodedS(); ) {
      before = this.decodedS();
      for (const lane of this.lanes) lane.collect(this.decodedS(lane));
    }
    this.deliver(
      Math.min(this.takenS(), this.decodedS(), this.stretch.feed?.knownThroughS ?? Number.POSITIVE_INFINITY),
    );
  }

  flush(): void {
    this.takeInterrogations();
    this.deliver(this.takenS());
    this.stage?.flush();
  }

  async close(): Promise<void> {
    await Promise.all(this.lanes.map((lane) => lane.close()));
  }

  private createLane(intake: Intake, second: boolean): Lane {
    const { config, live } = this.source;
    const { tally, wake, taps, onWorkerDeath, onFailure } = this.context;
    const { receiver } = intake;
    const inspect = (held: Run, found: readonly Observation[]): void => taps?.inspect(receiver, held, found);
    return new Lane(intake, {
      link: second ? 'uplink' : linkOf(receiver.info),
      settings: config.decoder,
      workers: config.workers,
      live,
      second,
      tally,
      wake,
      onDeath: onWorkerDeath,
      onFailure,
      inspect: taps && !second ? inspect : undefined,
    });
  }

  private takeSamples(intake: Intake, index: number): void {
    const lane: Lane | undefined = this.lanes[index];
    for (let arrival = intake.next(); arrival; arrival = intake.next()) {
      const { span, gap } = arrival;
      if (index === 0) this.context.tally.samples += span.samples;
      this.context.recording()?.write(index, intake.receiver.ring, span);
      if (lane) {
        lane.push(arrival);
        continue;
      }
      if (gap) reportGap(gap, this.sink, this.context.tally);
      intake.reader.release(span.position + span.samples);
    }
  }

  /** They are logged with their samples, not with their replies, so that a recording is whole wherever it ends. */
  private takeInterrogations(): void {
    for (const interrogation of this.stretch.feed?.take(this.takenS()) ?? []) {
      this.context.recording()?.log(interrogation);
      this.interrogations.push(interrogation);
    }
  }

  /** How far the first stream reaches. With no receiver, time is the transmitter's. */
  private takenS(): number {
    const { feed } = this.stretch;
    if (this.intakes.length > 0) return this.intakes[0].nowS;
    return feed && Number.isFinite(feed.knownThroughS) ? feed.knownThroughS : this.context.tally.nowS;
  }

  private decodedS(except?: Lane): number {
    return Math.min(...this.lanes.filter((lane) => lane !== except).map((lane) => lane.throughS));
  }

  private deliver(throughS: number): void {
    const batches = [this.interrogations, ...this.lanes.map((lane) => lane.observations)].map((queue: Observation[]) =>
      queue.splice(0, queue.findLastIndex(({ tS }) => tS <= throughS) + 1),
    );
    const filled = batches.filter((batch) => batch.length > 0);
    // The sort is stable, so each stream keeps its own order.
    const merged = filled.length > 1 ? filled.flat().sort((a, b) => a.tS - b.tS) : (filled[0] ?? []);
    merged.forEach(this.observe, this);
    this.stage?.advance(throughS);
    const { fromS, toS } = this.stretch.window;
    this.context.tally.nowS = Math.min(toS, Math.max(fromS, throughS));
  }

  private observe(observation: Observation): void {
    if (observation.kind !== 'reply') this.note(observation);
    else if (this.sink.holds(observation.tS)) this.context.tally.replies++;
    this.stage?.push(observation);
  }

  private note(observation: Exclude<Observation, Reply>): void {
    const { sink } = this;
    const { tally } = this.context;
    // What the stage has due must come out before this one's own event, however the stream was cut.
    this.stage?.advance(observation.tS);
    if (!sink.holds(observation.tS)) return;
    if (observation.kind === 'floor') tally.floor = observation;
    else if (observation.kind === 'gap') reportGap(observation, sink, tally);
    else {
      if (observation.kind === 'overheard' || observation.sent) tally.interrogations++;
      if (sink.wants('interrogation')) sink.emit(interrogationEvent(observation));
    }
  }
}
