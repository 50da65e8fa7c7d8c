// Runs a source into outputs, from start to stop.
import { join } from 'node:path';
import { InputError, SsrError, type Warn } from '../core/errors.js';
import { refuseOverwrite } from '../core/files.js';
import { eventTime } from '../core/maths.js';
import type { Output, OutputContext, StationControl } from '../output/output.js';
import { Hub } from './hub.js';
import { Pipeline, reportGap } from './pipeline.js';
import { Recording, recordedPaths } from './recording.js';
import type { ReplayControl, Source } from './source.js';
import { bistaticPlaces } from './stages.js';
import { StatusMeter } from './status.js';
import { Tally } from './tally.js';
import type { Taps } from './taps.js';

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
  private pipeline: Pipeline | null = null;
  private recording: Recording | null = null;
  private recordingFault: SsrError | null = null;
  private closingRecordings: Promise<unknown> = Promise.resolve();
  private fault: SsrError | null = null;
  /** Also called after each control, so that a client sees its effect at once. */
  private sendStatus: () => void = () => {};
  private woken: boolean = false;
  private onWake: (() => void) | null = null;

  constructor(
    readonly source: Source,
    private readonly options: StationOptions,
  ) {}

  /** Refuses what would otherwise fail only after outputs were opened and a radio started. */
  check(): void {
    const { source } = this;
    const { record } = source.config;
    if (this.options.decodes && source.stretch.uplink) bistaticPlaces(source.config);
    if (record === undefined) return;
    if (!source.stretch.main) throw new InputError('there is no receiver to record; name one with --source');
    refuseOverwrite(recordedPaths(record, source.stretch.uplink !== null), this.options.force);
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
    const hub = new Hub(outputs, this.tally);
    const taps = hooks.createTaps?.(hub) ?? null;
    const timers = this.source.live || this.options.realTime ? [setInterval(() => this.wake(), POLL_MS)] : [];
    try {
      await this.startStretch(hub, taps);
      if (this.source.config.record !== undefined) this.startRecording(this.source.config.record, this.options.force);
      hooks.onStarted?.(hub);
      if (this.options.realTime) timers.push(this.startStatus(hub));
      do await this.runStretch(hub);
      while (await this.resume(hub, taps));
    } finally {
      const stopped = this.source.stop();
      for (const timer of timers) clearInterval(timer);
      this.endRecording();
      await Promise.all([stopped, this.pipeline?.close(), this.closingRecordings]);
    }
    if (this.fault) throw this.fault;
  }

  /** Turns the transmitter off at once; `run` then finishes with the samples in hand. */
  stop(): void {
    this.source.disarm();
    this.stopping.abort();
    this.wake();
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
    if (this.recording) throw new InputError('a replay cannot seek while it is being recorded; stop the recording');
    this.replay().seek(positionS);
  }

  record(active: boolean): void {
    if (!active) this.endRecording();
    else if (!this.recordable) throw new InputError('only a live source can be recorded from here');
    else if (!this.recording) {
      const stamp = new Date().toISOString().replace(/[-:.]/g, '');
      this.startRecording(join(this.source.config.recordFolder, `ssr-${stamp}`), false);
    }
    this.sendStatus();
  }

  private get recordable(): boolean {
    return this.source.kind !== 'replay' && this.source.stretch.main !== null;
  }

  private replay(): ReplayControl {
    if (!this.source.replay) throw new InputError('only the replay of a file can pause, change speed or seek');
    return this.source.replay;
  }

  private async startStretch(hub: Hub, taps: Taps | null): Promise<void> {
    const { source, tally } = this;
    const { decodes, warn } = this.options;
    const wake = (): void => this.wake();
    await source.start({ wake, onFault: (error) => this.fail(error) });
    tally.nowS = source.stretch.window.fromS;
    this.pipeline = new Pipeline(source, {
      sink: hub,
      tally,
      decodes,
      taps,
      warn,
      wake,
      recording: () => this.recording,
      onWorkerDeath: (cause) => {
        const wasOn = source.transmitter().state === 'on';
        source.disarm();
        warn(
          `a decoder thread died (${cause}) and is replaced${wasOn ? '; the transmitter is off until a restart' : ''}`,
        );
      },
      onFailure: (error) => {
        this.fail(error);
        this.stop();
      },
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
        stopped ??= source.stop().finally(() => this.wake());
        if (pipeline.finished) break;
      }
      if (!this.options.realTime) await hub.drained();
      if (!source.live) await this.recording?.drained();
      await this.nextWake();
    }
    await stopped;
    pipeline.flush();
    await pipeline.close();
  }

  private async resume(hub: Hub, taps: Taps | null): Promise<boolean> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      const gap = await this.source.resume(this.fault, this.tally.nowS, signal);
      if (!gap) return false;
      this.fault = null;
      hub.clearAlerts(eventTime(this.tally.nowS));
      reportGap(gap, hub, this.tally);
      this.tally.nowS = gap.endS;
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
      const { recording, recordingFault } = this;
      const state = { active: recording !== null, name: recording?.name ?? null, bytes: recording?.bytes ?? 0 };
      hub.emit(
        meter.read({
          monitor: this.pipeline?.readings() ?? [],
          recording: this.recordable || recording ? state : null,
          warnings: recordingFault ? [`the recording has ended: ${recordingFault.message}`] : [],
        }),
      );
    };
    this.sendStatus();
    return setInterval(() => {
      meter.measure();
      this.sendStatus();
    }, STATUS_MS);
  }

  private startRecording(base: string, force: boolean): void {
    this.recordingFault = null;
    this.recording = new Recording(base, this.source, force, (error) => {
      this.recordingFault = error;
      this.endRecording();
      if (this.options.realTime) return;
      this.fail(error);
      this.stop();
    });
  }

  private endRecording(): void {
    const { recording } = this;
    this.recording = null;
    this.closingRecordings = Promise.all([this.closingRecordings, recording?.close()]);
  }

  private fail(error: SsrError): void {
    this.source.disarm();
    this.fault ??= error;
    this.wake();
  }

  private wake(): void {
    this.woken = true;
    this.onWake?.();
  }

  private async nextWake(): Promise<void> {
    if (!this.woken) {
      await new Promise<void>((resolve) => {
        this.onWake = resolve;
      });
    }
    this.woken = false;
    this.onWake = null;
  }
}
