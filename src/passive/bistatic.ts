// Plots from another radar's interrogations. Replies wait until the beam has passed the listener again: then the
// radar's timetable and bearing are known on both sides of them, and the whole turn goes through the plot extractor.
// So a plot is up to one turn and half a second late. Contacts and emergency alerts do not wait.
import { InputError, type Warn } from '../core/errors.js';
import type { SsrEvent } from '../core/events.js';
import type { Place } from '../core/geodesy.js';
import type { Gap, Interrogation, Observation, Reply } from '../core/observations.js';
import type { EventSink, Stage } from '../core/stage.js';
import type { StreamInfo } from '../core/stream.js';
import { Alerts } from '../extractor/alerts.js';
import { createContactStage } from '../extractor/contacts/stage.js';
import { createRadarStage } from '../extractor/radar.js';
import type { ExtractorSettings } from '../extractor/settings.js';
import { LIGHT_M_PER_US, M_PER_FT } from '../standard/units.js';
import { MAX_ROTATION_S, type Pass } from './beam.js';
import { RadarChoice } from './choice.js';
import { ClockCheck } from './clock-check.js';
import { BistaticGeometry } from './geometry.js';
import type { OverheardRadar } from './overheard-radar.js';
import type { PassiveSettings } from './settings.js';
import { SharedAlerts } from './shared-alerts.js';
import { BEAT_S, Survey } from './survey.js';
import { followTurn, type Turn } from './turn.js';

export interface BistaticContext {
  /** The 1090 MHz stream. */
  readonly stream: StreamInfo;
  /** The listener. */
  readonly site: Place;
  readonly radar: Place;
}

/** A pass of the beam is found this long after it, at most. */
const PASS_DELAY_S = 1;
const MAX_WAIT_S = MAX_ROTATION_S + PASS_DELAY_S;
/** About 100 MB of replies, and a slow radar's turn of the densest traffic. */
const MAX_WAITING = 400_000;
/** The lock is lost when the beam has not come back in this many turns. */
const LOST_AFTER_TURNS = 1.5;
/** Nearer than this, a few metres of doubt in either place turn every bearing by degrees. */
const MIN_BASELINE_M = 50;
/** No radar is heard on the ground from further off. */
const MAX_BASELINE_M = 500e3;

const LOCK_ALERT = 'bistatic-lock';
const CLOCK_ALERT = 'bistatic-clock';

class BistaticStage implements Stage {
  private readonly geometry: BistaticGeometry;
  private readonly survey: Survey;
  private readonly choice: RadarChoice;
  private readonly contacts: Stage;
  private readonly extractor: Stage;
  private readonly faults: Alerts<string>;
  private readonly clocks: ClockCheck = new ClockCheck();
  private readonly warned: Set<string> = new Set();
  /** From the time at which an interrogation is heard to that at which it left the radar, on the replies' clock. */
  private readonly shiftS: number;
  private waiting: (Reply | Gap)[] = [];
  /** The extractor has been given all up to this time. */
  private doneToS: number = Number.NEGATIVE_INFINITY;
  private nextBeatS: number = Number.NaN;
  private lockDueS: number = Number.NaN;
  /** The last turn, while the next one is expected to follow it. */
  private locked: { turn: Turn; endS: number; rotationS: number } | null = null;
  private isFirstTurn: boolean = true;
  private lostCount: boolean = false;

  constructor(
    settings: PassiveSettings,
    extractorSettings: ExtractorSettings,
    { stream, site, radar }: BistaticContext,
    sink: EventSink,
    private readonly warn: Warn,
  ) {
    this.geometry = checkedGeometry(radar, site);
    this.shiftS = (settings.delayUs - this.geometry.baselineM / LIGHT_M_PER_US) / 1e6;
    this.faults = new Alerts(sink);
    this.choice = new RadarChoice(settings.prf, warn);
    this.survey = new Survey({
      onPass: (heard, pass) => this.onPass(heard, pass),
      onDescribed: (event) => sink.emit(event),
    });
    const alerts = new SharedAlerts(sink);
    const emit = (event: SsrEvent): void => (event.type === 'alert' ? alerts.take(event) : sink.emit(event));
    this.contacts = createContactStage(extractorSettings, { emit, wants: (type) => type !== 'reply' });
    this.extractor = createRadarStage(
      extractorSettings,
      {
        // The listener's antenna does not turn with the beam, and a transmitter's delay is no part of this path.
        stream: { ...stream, channels: ['sum'], monopulse: null, delayUs: null },
        site: radar,
        maxRangeM: null,
        bistatic: (halfPathM, azimuthDeg, altitudeFt) => this.rangeM(2 * halfPathM, azimuthDeg, altitudeFt),
      },
      { emit, wants: (type) => sink.wants(type) },
    );
  }

  push(observation: Observation): void {
    this.advance(observation.tS);
    if (observation.kind === 'overheard') this.survey.push(observation);
    if (observation.kind === 'gap') this.onGap(observation);
    if (observation.kind !== 'reply') return;
    this.contacts.push(observation);
    this.waiting.push(observation);
  }

  advance(tS: number): void {
    if (!Number.isFinite(tS)) return;
    if (Number.isNaN(this.nextBeatS)) {
      this.nextBeatS = (Math.floor(tS / BEAT_S) + 1) * BEAT_S;
      this.lockDueS = this.nextBeatS + 2 * MAX_WAIT_S;
    }
    for (; tS >= this.nextBeatS; this.nextBeatS += BEAT_S) this.beat(this.nextBeatS);
  }

  flush(): void {
    this.contacts.flush();
    this.survey.flush();
    // No pass follows the last one, so its turn is carried on for as long as the radar can be trusted to keep it up.
    if (this.locked) {
      const { turn, endS, rotationS } = this.locked;
      this.plot(turn, endS, Math.min(endS + rotationS, this.nextBeatS));
    } else if (this.isFirstTurn && !this.lostCount)
      this.warnOnce(`no positions: ${this.choice.whyNone(this.survey.radars)}`);
    this.release([], Number.POSITIVE_INFINITY);
    this.extractor.flush();
  }

  private beat(nowS: number): void {
    this.contacts.advance(nowS);
    this.survey.advance(nowS);
    if (nowS >= this.lockDueS) {
      const why = this.locked ? 'its beam is no longer heard' : null;
      this.loseLock(nowS, why ? `the lock on the radar is lost: ${why}` : this.choice.whyNone(this.survey.radars));
    }
    const waitS = this.locked ? LOST_AFTER_TURNS * this.locked.rotationS + 2 * PASS_DELAY_S : MAX_WAIT_S;
    const overflowS = this.waiting[this.waiting.length - MAX_WAITING]?.tS ?? Number.NEGATIVE_INFINITY;
    this.release([], Math.max(nowS - waitS, overflowS));
  }

  private onGap(gap: Gap): void {
    if (gap.uplink) this.survey.push(gap);
    else this.waiting.push(gap);
    // A replay that starts again does so in both recordings.
    if (gap.samples !== null || gap.reason === 'loop' || gap.reason === 'seek') return;
    this.lostCount = true;
    this.locked = null;
    this.lockDueS = Number.POSITIVE_INFINITY;
    this.raise(CLOCK_ALERT, gap.tS, 'one source lost an unknown number of samples; start both again together');
  }

  private onPass(radar: OverheardRadar, pass: Pass): void {
    const before = radar.beam.passes.at(-2);
    if (this.lostCount || !before || radar !== this.choice.among(this.survey.radars)) return;
    const turn = followTurn(radar, before, pass, this.geometry.bearingDeg);
    if (typeof turn === 'string') {
      this.loseLock(pass.tS, `the radar cannot be followed: ${turn}`);
      return;
    }
    const rotationS = pass.tS - before.tS;
    this.faults.clear(LOCK_ALERT, pass.tS);
    this.plot(turn, this.isFirstTurn ? Math.max(0, before.tS - rotationS) : before.tS, pass.tS);
    this.isFirstTurn = false;
    this.locked = { turn, endS: pass.tS, rotationS };
    this.lockDueS = pass.tS + LOST_AFTER_TURNS * rotationS + PASS_DELAY_S;
  }

  private plot(turn: Turn, fromS: number, toS: number): void {
    const asked = turn(Math.max(fromS, this.doneToS - this.shiftS), toS).map((each) => ({
      ...each,
      tS: each.tS + this.shiftS,
    }));
    const endS = toS + this.shiftS;
    const replies = this.waiting.filter((each): each is Reply => each.kind === 'reply' && each.tS <= endS);
    const fault = this.clocks.check(asked, replies);
    if (fault) this.raise(CLOCK_ALERT, toS, `the two sources do not share a clock and a trigger: ${fault}`);
    else this.faults.clear(CLOCK_ALERT, toS);
    this.release(fault ? [] : asked, endS);
  }

  /** Gives the extractor what has waited up to `toS`, with the interrogations that go among it. */
  private release(asked: readonly Interrogation[], toS: number): void {
    if (toS <= this.doneToS) return;
    let taken = 0;
    const releaseTo = (tS: number): void => {
      while (taken < this.waiting.length && this.waiting[taken].tS <= tS) this.extractor.push(this.waiting[taken++]);
    };
    for (const interrogation of asked) {
      releaseTo(interrogation.tS);
      this.extractor.push(interrogation);
    }
    releaseTo(toS);
    if (taken > 0) this.waiting = this.waiting.slice(taken);
    this.doneToS = toS;
    if (Number.isFinite(toS)) this.extractor.advance(toS);
  }

  private rangeM(pathM: number, azimuthDeg: number, altitudeFt: number | null): number | null {
    if (altitudeFt === null) {
      this.warnOnce('aircraft with no valid altitude get no position: the length of the path does not fix one');
      return null;
    }
    const rangeM = this.geometry.rangeM(pathM, azimuthDeg, altitudeFt * M_PER_FT);
    if (rangeM === null)
      this.warnOnce('aircraft near the line from the radar to this site get no position: it is ambiguous');
    return rangeM;
  }

  private loseLock(tS: number, why: string): void {
    this.locked = null;
    this.isFirstTurn = false;
    this.lockDueS = Number.POSITIVE_INFINITY;
    this.raise(LOCK_ALERT, tS, why);
  }

  private raise(kind: string, tS: number, why: string): void {
    if (!this.faults.keys().includes(kind)) this.warn(`no positions: ${why}`);
    this.faults.raise(kind, tS, { kind, code: null, trackId: null, message: `No positions: ${why}` });
  }

  private warnOnce(message: string): void {
    if (!this.warned.has(message)) this.warn(message);
    this.warned.add(message);
  }
}

function checkedGeometry(radar: Place, site: Place): BistaticGeometry {
  const geometry = new BistaticGeometry(radar, site);
  if (geometry.baselineM >= MIN_BASELINE_M && geometry.baselineM <= MAX_BASELINE_M) return geometry;
  throw new InputError(
    `--radar and --site are ${Math.round(geometry.baselineM)} m apart, but must be ${MIN_BASELINE_M} m to ` +
      `${MAX_BASELINE_M / 1000} km apart, since north is found from the line between them; check both places`,
  );
}

/** Takes replies and overheard interrogations, merged in order of time. */
export function createBistaticStage(
  settings: PassiveSettings,
  extractorSettings: ExtractorSettings,
  context: BistaticContext,
  sink: EventSink,
  warn: Warn,
): Stage {
  return new BistaticStage(settings, extractorSettings, context, sink, warn);
}
