// Settles what a scenario and the user's flags leave open.
import type { StreamInfo } from '../core/stream.js';
import type { Antenna, Transmitter } from '../radio/radio.js';
import { DOWNLINK_HZ, UPLINK_HZ } from '../standard/limits.js';
import type { Scenario } from './scenario-schema.js';
import type { SimulationPlan } from './simulation.js';
import { SimAntenna } from './site/antenna.js';
import { populate } from './traffic.js';

const SITE_RATE_HZ = 2.4e6;
const BENCH_RATE_HZ = 20e6;

export interface SimOptions {
  readonly rateHz?: number;
  readonly centreHz?: number;
  readonly txRateHz: number;
  /** Adds a second stream, tuned to 1030 MHz. */
  readonly uplink: boolean;
  readonly firstSample?: number;
  readonly seed?: number;
}

export function planSimulation(scenario: Scenario, options: SimOptions): SimulationPlan {
  const { receiver, transponder, antenna, name } = scenario;
  const monopulse = !transponder && !antenna.omni && receiver.channels.includes('difference');
  const info: StreamInfo = {
    format: receiver.format,
    rateHz: options.rateHz ?? receiver.rateHz ?? (transponder ? BENCH_RATE_HZ : SITE_RATE_HZ),
    centreHz: options.centreHz ?? DOWNLINK_HZ,
    channels: receiver.channels,
    epoch: null,
    delayUs: receiver.delayUs,
    monopulse: monopulse ? new SimAntenna(antenna).monopulseTable() : null,
    simulated: true,
    hardware: `ssr-sdr simulator, scenario ${name}`,
  };
  return {
    scenario: populate(scenario, options.seed),
    streams: options.uplink ? [info, { ...info, centreHz: UPLINK_HZ, channels: ['sum'], monopulse: null }] : [info],
    txRateHz: options.txRateHz,
    txCentreHz: UPLINK_HZ,
    firstSample: options.firstSample ?? 0,
  };
}

/** What a simulated transmitter says of itself. */
export function transmitterFacts({
  scenario,
  txRateHz,
  txCentreHz,
}: SimulationPlan): Pick<Transmitter, 'radiates' | 'rateHz' | 'channels' | 'centreHz'> {
  const twoPorts = !scenario.transponder && !scenario.antenna.omni && scenario.transmitter.channels === 2;
  return { radiates: false, rateHz: txRateHz, channels: twoPorts ? 2 : 1, centreHz: txCentreHz };
}

/** `null` where the station has no bearing: on a cable, or with an antenna that hears all round. */
export function stationAntenna({ transponder, antenna }: Scenario): Antenna | null {
  return transponder || antenna.omni ? null : new SimAntenna(antenna);
}
