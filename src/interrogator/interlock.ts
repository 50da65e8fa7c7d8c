// The one gate between any schedule and any transmitter. It takes a description, never samples, so all that can
// leave is a Mode A or C interrogation on 1030 MHz, at most 450 in any second (9.3.1.1.8.1).
import { InputError } from '../core/errors.js';
import type { Burst, Transmitter } from '../radio/radio.js';
import { INTERROGATION, UPLINK_HZ } from '../standard/limits.js';
import { checkPorts, type Pattern, type Ports, renderWaveform } from './waveform.js';

/** A second, and a margin for the burst's own length and the error of the radio's clock. */
export const RATE_WINDOW_S = 1.001;
/** A weaker P2 would be as good as none. */
export const MIN_P2_DB = -20;
/** Silence between bursts, so that the pulses of two cannot pair up. */
const MIN_GAP_S = 50e-6;
/** Further from A or C, a spacing comes near another mode's. */
const MAX_SPACING_ERROR_US = 2;
const MIN_TEST_LEVEL_DB = -100;

type Purpose = 'surveillance' | 'test';

export interface BurstRequest extends Pattern {
  /** P3's leading edge. */
  readonly p3S: number;
}

export type Clearance =
  /** `p3S` and `spacingUs` are as the sample grid made them. `id` is that of the transmitter's report. */
  | { readonly refused: null; readonly id: number; readonly p3S: number; readonly spacingUs: number }
  /** `late`: its time has passed, or it is not after the burst before. */
  | { readonly refused: 'disarmed' | 'late' | 'rate' };

/** The times of recent bursts on one clock, in any order. */
class History {
  private timesS: number[] = [];

  /** Counts those still to leave as well. No later call may ask about a time before `nowS`. */
  hasRoom(tS: number, nowS: number): boolean {
    this.timesS = this.timesS.filter((other) => other > nowS - RATE_WINDOW_S);
    return this.timesS.filter((other) => other > tS - RATE_WINDOW_S).length < INTERROGATION.ratePerS.max;
  }

  add(tS: number): void {
    this.timesS.push(tS);
  }
}

interface Ledger {
  readonly history: History;
  freeFromS: number;
  nextId: number;
}

// Both outlive any one interlock, so that a new one, made for new settings, starts with no fresh allowance.
const LEDGERS = new WeakMap<Transmitter, Ledger>();
// On the host's clock, which still holds when a radio's count stalls, jumps or starts again.
const RADIATED = new History();

function demand(name: string, value: number | null | undefined, min: number, max: number): void {
  if (typeof value === 'number' && value >= min && value <= max) return;
  throw new InputError(`the interlock refuses a burst whose ${name} is ${value}; it must be from ${min} to ${max}`);
}

/** The fields that `purpose` allows, read once and checked. */
function vetted(request: BurstRequest, purpose: Purpose, ports: Ports): Pattern {
  const { mode, p2Db, control, levelDb, p3Db, spacingUs, p2SpacingUs, leadPairUs } = request;
  if (mode !== 'A' && mode !== 'C') throw new InputError(`the interlock refuses mode ${mode}; it must be A or C`);
  if (control) demand('number of ports', ports.channels, 2, 2);
  if (purpose !== 'test') {
    demand('P2 level in dB', p2Db, MIN_P2_DB, 0);
    if ([levelDb, p3Db, spacingUs, p2SpacingUs, leadPairUs].some((value) => value !== undefined)) {
      throw new InputError('the interlock lets only a transponder test vary levels and spacings');
    }
    return { mode, p2Db, control };
  }
  const p1Db = levelDb ?? 0;
  const { nominal } = INTERROGATION.spacingUs[mode];
  demand('P1 level in dB', p1Db, MIN_TEST_LEVEL_DB, 0);
  if (p2Db !== null) demand('P2 level in dB', p2Db, MIN_TEST_LEVEL_DB, -p1Db);
  demand('P3 level in dB', p3Db ?? 0, MIN_P2_DB, -p1Db);
  demand('P1-P3 in µs', spacingUs ?? nominal, nominal - MAX_SPACING_ERROR_US, nominal + MAX_SPACING_ERROR_US);
  if (p2SpacingUs !== undefined) demand('P1-P2 in µs', p2SpacingUs, 1, 3);
  if (leadPairUs !== undefined) demand('leading pair in µs', leadPairUs, 4, 200);
  return { mode, p2Db, control, levelDb, p3Db, spacingUs, p2SpacingUs, leadPairUs };
}

export class Interlock {
  #armed: boolean;
  readonly #purpose: Purpose;
  readonly #ledger: Ledger;

  /** Refuses a transmitter whose rate or tuning cannot make a lawful interrogation. */
  constructor(
    readonly transmitter: Transmitter,
    options: { readonly armed: boolean; readonly purpose: Purpose },
  ) {
    this.#armed = options.armed === true || transmitter.radiates === false;
    this.#purpose = options.purpose;
    this.#ledger = LEDGERS.get(transmitter) ?? { history: new History(), freeFromS: -Infinity, nextId: 0 };
    LEDGERS.set(transmitter, this.#ledger);
    this.#ports();
  }

  get armed(): boolean {
    return this.#armed;
  }

  /** Turns the transmitter off for good. */
  disarm(): void {
    this.#armed = false;
    this.transmitter.off();
  }

  /** Queues one burst. A description that is not allowed, or any other fault, disarms and is thrown. */
  send(request: BurstRequest): Clearance {
    if (!this.#armed) return { refused: 'disarmed' };
    try {
      return this.#admit(request);
    } catch (error) {
      this.disarm();
      throw error;
    }
  }

  #admit(request: BurstRequest): Clearance {
    const { transmitter } = this;
    const ledger = this.#ledger;
    const ports = this.#ports();
    const { channels, p3Sample, spacingUs } = renderWaveform(vetted(request, this.#purpose, ports), ports);
    const startSample = Math.round(request.p3S * ports.rateHz - p3Sample);
    const startS = startSample / ports.rateHz;
    const aheadS = startS - transmitter.nowS();
    if (!(Number.isFinite(aheadS) && aheadS >= 0 && startS >= ledger.freeFromS)) return { refused: 'late' };
    if (!ledger.history.hasRoom(startS, ledger.freeFromS)) return { refused: 'rate' };
    if (transmitter.radiates !== false) {
      const hostS = performance.now() / 1000;
      if (!RADIATED.hasRoom(hostS + aheadS, hostS)) return { refused: 'rate' };
      RADIATED.add(hostS + aheadS);
    }
    ledger.history.add(startS);
    ledger.freeFromS = startS + channels[0].length / 2 / ports.rateHz + MIN_GAP_S;
    const id = ledger.nextId++;
    transmitter.send({ id, startSample, channels } as unknown as Burst);
    return { refused: null, id, p3S: (startSample + p3Sample) / ports.rateHz, spacingUs };
  }

  #ports(): Ports {
    const { rateHz, channels, centreHz } = this.transmitter;
    const ports = { rateHz, channels, offsetHz: UPLINK_HZ - centreHz };
    checkPorts(ports);
    return ports;
  }
}
