// The daemon for half an hour, with clients that come, go and stall. The argument is its length in minutes. Linux only.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import WebSocket from 'ws';
import type { StatusEvent } from '../../src/core/events.js';
import { median } from '../../src/core/maths.js';
import { Random } from '../../src/sim/random.js';
import { runDaemon, simSource } from './support/daemon.js';
import { figure } from './support/goals.js';

const minutes = Number(process.argv[2] ?? 30);
/** Memory is compared with its value at this point: five minutes of thirty. */
const SETTLED_SHARE = 1 / 6;
/** Each memory figure is the median of this many seconds, since the collector makes it a sawtooth. */
const SMOOTHING_S = 30;
const CLIENTS = 12;
const TYPES = ['', '?types=reply,interrogation,plot,track', '?types=status,scope,spectrum'];
const SKY = `
[receiver]
rateHz = "2.4M"
channels = ["sum", "difference"]
[traffic]
count = 100
[interference]
fruitPerS = 1000
modeSPerS = 200`;

const memoryMb: number[] = [];
let last: StatusEvent | undefined;
let visits = 0;
let running = true;

const args = ['--source', simSource(SKY), '--duration', `${60 * minutes}`, '--types', 'status'];
const daemon = await runDaemon(args, (event) => {
  if (event.type === 'status') last = event;
});
const sampler = setInterval(() => {
  const [, kb] = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${daemon.child.pid}/status`, 'utf8')) ?? [];
  if (kb) memoryMb.push(Number(kb) / 1024);
}, 1000);
daemon.child.on('exit', () => clearInterval(sampler));

/** A third of the visits stop reading, and half leave without a goodbye. */
async function visitAgainAndAgain(random: Random): Promise<void> {
  for (; running; visits++) {
    const socket = new WebSocket(daemon.ready.url + TYPES[visits % TYPES.length]).on('error', () => {});
    if (random.chance(1 / 3)) socket.on('open', () => socket.pause());
    await Promise.race([sleep(60_000 * random.between(0, 1) ** 2, undefined, { ref: false }), daemon.closed]);
    if (random.chance(0.5) || socket.isPaused) socket.terminate();
    else socket.close();
  }
}

const visitors = Array.from({ length: CLIENTS }, (_, seed) => visitAgainAndAgain(new Random(seed)));
await daemon.closed;
running = false;
await Promise.all(visitors);

const memoryAt = (second: number): number => median(memoryMb.slice(Math.max(0, second - SMOOTHING_S), second));
const settledS = Math.round(memoryMb.length * SETTLED_SHARE);
const later = memoryMb.slice(settledS).map((_, after) => memoryAt(settledS + after + 1));
const departure = Math.max(...later.map((mb) => Math.abs(mb / memoryAt(settledS) - 1)));
figure('signal', (last?.t ?? 0) / 60, 'min', { min: minutes - 0.1 });
figure('visits by clients', visits, '');
figure('gaps', last?.gaps ?? Number.NaN, '', { max: 0 });
figure(`memory at ${(settledS / 60).toFixed(1)} min`, memoryAt(settledS), 'MB');
figure('memory at the end', memoryAt(memoryMb.length), 'MB');
figure('largest departure in between', 100 * departure, '%', { max: 10 });
