// From the antenna to a WebSocket client, through `ssr run` on the simulator in real time. The stream's epoch turns
// an event's time into the wall clock's. The argument is the run's length in seconds.
import WebSocket from 'ws';
import type { SsrEvent } from '../../src/core/events.js';
import { median } from '../../src/core/maths.js';
import { runDaemon, simSource } from './support/daemon.js';
import { figure } from './support/goals.js';

const durationS = Number(process.argv[2] ?? 30);
const ROTATION_S = 4;
/** The compiler has warmed up by then. */
const WARM_UP_S = 4;
const EMERGENCIES = 12;
/** The two replies that validate a code come within one pass of the beam. */
const PASS_S = 0.1;

/** Among ordinary traffic, aircraft that declare an emergency one after another. */
function scenario(): string {
  const aircraft = Array.from({ length: EMERGENCIES }, (_, index) => {
    const atS = WARM_UP_S + ((durationS - WARM_UP_S - ROTATION_S) * index) / EMERGENCIES;
    const place = `rangeM = ${40e3 + 9e3 * index}\nazimuthDeg = ${15 + 30 * index}\naltitudeFt = ${10_000 + 2000 * index}`;
    return `[[aircraft]]\ncode = "${4100 + (index % 8) + 10 * (index >> 3)}"\n${place}\nchange = [{ atS = ${atS}, code = "7700" }]`;
  });
  const site = `[receiver]\nchannels = ["sum", "difference"]\n[antenna]\nrotationS = ${ROTATION_S}`;
  return [site, '[traffic]\ncount = 60\n[interference]\nfruitPerS = 1000', ...aircraft].join('\n');
}

const daemon = await runDaemon([
  '--source',
  simSource(scenario()),
  '--duration',
  String(durationS),
  '--types',
  'ready',
]);
const { url, epoch } = daemon.ready;

const heard: (SsrEvent & { arrivedS: number })[] = [];
const socket = new WebSocket(`${url}?types=plot,alert,reply`);
socket.on('message', (frame) =>
  heard.push({ ...JSON.parse(String(frame)), arrivedS: (Date.now() - Date.parse(String(epoch))) / 1000 }),
);
await daemon.closed;

const plotsMs: number[] = [];
const alertsMs: number[] = [];
const emergencies = heard.flatMap((event) =>
  event.type === 'reply' && event.code === '7700' && event.mode ? event.t : [],
);
for (const event of heard) {
  if (event.type === 'plot' && event.t > WARM_UP_S) {
    const leftS = event.t + (ROTATION_S * (event.runLengthDeg ?? 0)) / 720;
    plotsMs.push(1000 * (event.arrivedS - leftS));
  } else if (event.type === 'alert' && event.active && event.code === '7700') {
    const [, validatingS] = emergencies.filter((tS) => tS > event.t - PASS_S);
    alertsMs.push(1000 * (event.arrivedS - validatingS));
  }
}
figure('plot after the beam, median', median(plotsMs), 'ms');
figure(`plot after the beam, worst of ${plotsMs.length}`, Math.max(...plotsMs), 'ms', { max: 100 });
figure('alert after the second reply, median', median(alertsMs), 'ms');
figure('alert after the second reply, worst', Math.max(...alertsMs), 'ms', { max: 50 });
figure('emergencies with an alert', (100 * alertsMs.length) / EMERGENCIES, '%', { min: 100 });
