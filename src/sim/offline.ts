// The simulator on the caller's thread, a block at a time. With no clock in it, a run always gives the same bytes.
import type { Antenna, BurstReport, Transmitter } from '../radio/radio.js';
import { stationAntenna, transmitterFacts } from './plan.js';
import { type Block, Simulation, type SimulationPlan } from './simulation.js';

/** Longer than the longest block at the lowest rate. */
const LEAD_S = 0.05;

export class OfflineRadio {
  readonly transmitter: Transmitter | null;
  readonly antenna: Antenna | null;
  private readonly simulation: Simulation;
  private readonly reports: BurstReport[] = [];

  constructor(plan: SimulationPlan) {
    const simulation = new Simulation(plan);
    const transmitter: Transmitter = {
      ...transmitterFacts(plan),
      leadS: LEAD_S,
      nowS: () => simulation.position / plan.streams[0].rateHz,
      send: (burst) => simulation.send(burst),
      commit: () => {},
      takeReports: () => this.reports.splice(0),
      off: () => simulation.dropBursts(),
    };
    this.simulation = simulation;
    this.transmitter = plan.scenario.listening ? null : transmitter;
    this.antenna = stationAntenna(plan.scenario);
  }

  /** The next samples, at most `MAX_BLOCK_SAMPLES`. */
  render(samples: number): Block {
    const block = this.simulation.render(samples);
    this.reports.push(...block.reports);
    return block;
  }
}
