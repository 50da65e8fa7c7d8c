// Runs the simulation on its own thread, and fills the rings as a radio's driver would.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { type Ring, RingWriter } from '../core/ring.js';
import { MAX_BLOCK_SAMPLES } from './air/renderer.js';
import { type QueuedBurst, Simulation, type SimulationPlan } from './simulation.js';

export interface SimWorkerData {
  readonly plan: SimulationPlan;
  readonly rings: readonly Ring[];
  readonly paced: boolean;
  /** Orders come in, and lists of reports go out. */
  readonly port: MessagePort;
  /** The index of the next sample. */
  readonly position: BigInt64Array;
  /** Counts the orders, so that the worker can sleep until the next. */
  readonly doorbell: Int32Array;
}

export type SimOrder = { readonly burst: QueuedBurst } | { readonly commitS: number } | { readonly off: true };

/** A paced stream comes in pieces of this length, as over USB. */
const TICK_MS = 5;
/** Paced, it waits this long for a station that has stopped committing, and then goes on without it. */
const PATIENCE_MS = 1000;

const { plan, rings, paced, port, position, doorbell } = workerData as SimWorkerData;
const { rateHz } = plan.streams[0];
const simulation = new Simulation(plan);
const writers = rings.map((ring) => new RingWriter(ring));
const startMs = performance.now();
let committed = plan.scenario.listening ? Infinity : plan.firstSample;
let committedAtMs = startMs;

function takeOrders(): void {
  for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
    const order = next.message as SimOrder;
    if ('burst' in order) {
      simulation.send(order.burst);
    } else if ('commitS' in order) {
      committed = Math.max(committed, Math.floor(order.commitS * rateHz));
      committedAtMs = performance.now();
    } else {
      simulation.dropBursts();
      committed = Infinity;
    }
  }
}

function samplesDue(): number {
  if (!paced) return Math.min(committed - simulation.position, ...writers.map((writer) => writer.room()));
  const nowMs = performance.now();
  const tickedMs = TICK_MS * Math.floor((nowMs - startMs) / TICK_MS);
  const due = plan.firstSample + Math.floor((tickedMs * rateHz) / 1000);
  return Math.min(due, nowMs - committedAtMs < PATIENCE_MS ? committed : Infinity) - simulation.position;
}

parentPort?.postMessage('ready');
for (;;) {
  const rung = Atomics.load(doorbell, 0);
  takeOrders();
  const samples = Math.min(samplesDue(), MAX_BLOCK_SAMPLES);
  if (samples <= 0) {
    Atomics.wait(doorbell, 0, rung, paced ? TICK_MS : 1);
    continue;
  }
  const { bytes, reports } = simulation.render(samples);
  if (reports.length) port.postMessage(reports);
  Atomics.store(position, 0, BigInt(simulation.position));
  for (const [stream, writer] of writers.entries()) writer.write(bytes[stream]);
}
