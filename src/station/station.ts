// Runs a source into outputs, from start to stop.
import { InputError, SsrError, type Warn } from '../core/errors.js';
import { eventTime } from '../core/maths.js';
import type { Output, OutputContext, StationControl } from '../output/output.js';
import { Hub } from './hub.js';
import { Pipeline, reportGap } from './pipeline.js';
import { RecordingDesk } from './recording-desk.js';
import type { ReplayControl, Source } from './source.js';
import { bistaticPlaces } from './stages.js';
import { StatusMeter } from './status.js';
import { Tally } from './tally.js';
import type { Taps } from './taps.js';
import { Waker } from './waker.js';

// A driver's thread cannot wake this one, so rings and the transmitter's queue are polled.
const POLL_MS = 4;
const STATUS_MS = 1000;

export interface StationOptions {
  /** True for the daemon: no output is waited for, `status` is sent, and a full disk ends only the recording. */
  readonly realTime: boolean;
  /** False to record without decoding. */
  readonly decodes: boolean;
  readonly force: boolean;
  readonly warn: Warn;
}

export interface StationHooks {
  /** The source is running and its epoch is known; no event has been sent yet. */
  onStarted?(hub: Hub): void;
  createTaps?(hub: Hub): Taps;
}

export class Station implements StationControl {
  readonly tally: Tally = new Tally();
  private readonly stopping: AbortController = new AbortController();
  private readonly waker: Waker = new Waker();
  private readonly recordings: RecordingDesk;
  private pipeline: Pipeline | null = null;
  private fault: SsrError | null = null;
  /** Also called after each control, so that a client sees its effect at once. */
  private sendStatus: () => void = () => {};
  private stopWaiting: () => void = () => {};

  constructor(
    readonly source: Source,
    private readonly options: StationOptions,
  ) {
    this.recordings = new RecordingDesk(source, options.force, (error) =>
      options.realTime ? this.sendStatus() : this.abandon(error),
    );
  }

  /** Refuses what would otherwise fail only after outputs were opened and a radio started. */
  check(): void {
    const { source } = this;
    if (this.options.decodes && source.stretch.uplink) bistaticPlaces(source.config);
    this.recordings.checkConfigured();
  }

  /** The epoch in it is known once the source has started. */
  get outputContext(): OutputContext {
    const { source } = this;
    const { site, radar } = source.config;
    return {
      get epoch(): string | null {
        return source.stretch.main?.info.epoch ?? null;
      },
      // Plots are measured from the interrogator.
      site: (source.stretch.uplink ? radar : site) ?? null,
      simulated: source.stretch.main?.info.simulated ?? false,
      force: this.options.force,
      types: source.config.types,
    };
  }

  /** Resolves when the source has ended or `stop` was called, and all that it gave has reached the outputs. */
  async run(outputs: readonly Output[], hooks: StationHooks = {}): Promise<void> {
    if (this.stopping.signal.aborted) return;
    const hub = new Hub(outputs, this.tally);
    const taps = hooks.createTaps?.(hub) ?? null;
    const timers = this.source.live || this.options.realTime ? [setInterval(this.waker.wake, POLL_MS)] : [];
    try {
      await this.startStretch(hub, taps);
      this.recordings.startConfigured();
      hooks.onStarted?.(hub);
      if (this.options.realTime) timers.push(this.startStatus(hub));
      do await this.runStretch(hub);
      while (await this.resume(hub, taps));
    } finally {
      const stopped = this.source.stop();
      for (const timer of timers) clearInterval(timer);
      await Promise.all([stopped, this.pipeline?.close(), this.recordings.close()]);
    }
    if (this.fault) throw this.fault;
  }

  /** Turns the transmitter off at once; `run` then finishes with the samples in hand. */
  stop(): void {
    this.source.disarm();
    this.stopping.abort();
    this.stopWaiting();
    this.waker.wake();
  }

  disarm(): void {
    this.source.disarm();
    this.sendStatus();
  }

  pause(paused: boolean): void {
    this.replay().pause(paused);
    this.sendStatus();
  }

  setSpeed(speed: number): void {
    this.replay().setSpeed(speed);
    this.sendStatus();
  }

  seek(positionS: number): void {
    if (this.recordings.current)
      throw new InputError('a replay cannot seek while it is being recorded; stop the recording');
    this.replay().seek(positionS);
  }

  record(active: boolean): void {
    if (active) this.recordings.startStamped();
    else this.recordings.end();
    this.sendStatus();
  }

  private replay(): ReplayControl {
    if (!this.source.replay) throw new InputError('only the replay of a file can pause, change speed or seek');
    return this.source.replay;
  }

  private async startStretch(hub: Hub, taps: Taps | null): Promise<void> {
    const { source, tally } = this;
    const { decodes, warn } = this.options;
    const { wake } = this.waker;
    await source.start({ wake, onFault: (error) => this.fail(error) });
    const { gap, window } = source.stretch;
    if (gap) {
      hub.endTracksAndAlerts(eventTime(tally.nowS));
      reportGap(gap, hub, tally);
    }
    tally.nowS = window.fromS;
    this.pipeline = new Pipeline(source, {
      sink: hub,
      tally,
      decodes,
      taps,
      warn,
      wake,
      recording: () => this.recordings.current,
      onWorkerDeath: (cause) => {
        const wasOn = source.transmitter().state === 'on';
        source.disarm();
        warn(
          `a decoder thread died (${cause}) and is replaced${wasOn ? '; the transmitter is off until a restart' : ''}`,
        );
      },
      onFailure: (error) => this.abandon(error),
    });
  }

  private async runStretch(hub: Hub): Promise<void> {
    const { source } = this;
    const pipeline = this.pipeline as Pipeline;
    let stopped: Promise<void> | null = null;
    for (;;) {
      pipeline.step();
      const running = source.pump();
      if (!running || pipeline.fed || this.fault || this.stopping.signal.aborted) {
        stopped ??= source.stop().finally(this.waker.wake);
        if (pipeline.finished) break;
      }
      if (!source.live) await this.drained(hub);
      await this.waker.next();
    }
    await stopped;
    pipeline.flush();
    await pipeline.close();
  }

  /** A source that can wait does so for the disk and for the outputs' readers, but a reader cannot hold up a stop. */
  private async drained(hub: Hub): Promise<void> {
    await this.recordings.current?.drained();
    if (this.options.realTime || this.stopping.signal.aborted) return;
    await new Promise<void>((resolve, reject) => {
      this.stopWaiting = resolve;
      hub.drained().then(resolve, reject);
    });
  }

  private async resume(hub: Hub, taps: Taps | null): Promise<boolean> {
    const { signal } = this.stopping;
    while (!signal.aborted && (await this.source.resume(this.fault, this.tally.nowS, signal))) {
      this.fault = null;
      try {
        await this.startStretch(hub, taps);
        this.sendStatus();
        return true;
      } catch (error) {
        if (!(error instanceof SsrError)) throw error;
        this.fail(error);
        await this.source.stop();
      }
    }
    return false;
  }

  private startStatus(hub: Hub): NodeJS.Timeout {
    const meter = new StatusMeter(this.source, this.tally);
    this.sendStatus = (): void => {
      const { status, warnings } = this.recordings;
      hub.emit(meter.read({ monitor: this.pipeline?.readings() ?? [], recording: status, warnings }));
    };
    this.sendStatus();
    return setInterval(() => {
      meter.measure();
      this.sendStatus();
    }, STATUS_MS);
  }

  /** Ends the stretch. The source may yet come back. */
  private fail(error: SsrError): void {
    this.source.disarm();
    this.fault ??= error;
    this.waker.wake();
  }

  private abandon(error: SsrError): void {
    this.fail(error);
    this.stop();
  }
}
