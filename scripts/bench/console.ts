// The console's frame rate with 900 tracks, and the daemon under 100 clients. Needs `npm run build` and Chromium.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser } from 'playwright-core';
import WebSocket from 'ws';
import type { SsrEvent, StatusEvent } from '../../src/core/events.js';
import type { StationControl } from '../../src/output/output.js';
import { type StationServer, startServer } from '../../src/output/server/server.js';
import { serverSettings } from '../../src/output/server/settings.js';
import { formatCode } from '../../src/standard/codes.js';
import { launchChromium } from '../../test/support/chromium.js';
import { plotEvent, statusEvent, trackEvent } from '../../test/support/events.js';
import { runDaemon, simSource } from './support/daemon.js';
import { figure } from './support/goals.js';

const TRACKS = 900;
const ROTATION_S = 4;
const SECTORS = 32;
const SECTOR_S = ROTATION_S / SECTORS;
const SCREEN = { width: 1920, height: 1080 };
const WATCH_S = 10;
const CLIENTS = 100;
const LOAD_S = 20;
/** The fruit's replies fill the stalled client's buffers within seconds. */
const BUSY_SKY = '[receiver]\nrateHz = "2.4M"\n[traffic]\ncount = 200\n[interference]\nfruitPerS = 3000\n';

/** The events of the antenna's `sector`th sector since the start. */
function sectorEvents(sector: number): SsrEvent[] {
  const t = sector * SECTOR_S;
  const events: object[] = [
    { type: 'sector', t, azimuthDeg: (360 * (sector % SECTORS)) / SECTORS, rotationS: ROTATION_S },
  ];
  for (let id = sector % SECTORS; id < TRACKS; id += SECTORS) {
    // Spread evenly over the disc by two irrational steps, and flying outwards at 290 kt.
    const azimuthDeg = (360 * ((id % SECTORS) + ((id * Math.SQRT2) % 1))) / SECTORS;
    const rangeM = 350e3 * Math.sqrt((id * 0.618034) % 1) + 150 * t;
    const [eastM, northM] = [Math.sin, Math.cos].map((part) => rangeM * part((azimuthDeg * Math.PI) / 180));
    const said = { t, code: formatCode(4 * id + 1), altitudeFt: 100 * (id % 400) };
    events.push(plotEvent({ ...said, rangeM, azimuthDeg, trackId: id }));
    events.push(trackEvent({ ...said, id, eastM, northM, headingDeg: azimuthDeg, speedKt: 290 }));
  }
  if (t % 1 === 0) events.push(statusEvent({ t }));
  return events as SsrEvent[];
}

/** A minute of trails quickly, and then real time until the returned timer is cleared. */
async function feed(server: StationServer): Promise<NodeJS.Timeout> {
  let sector = 0;
  const next = (): void => {
    for (const event of sectorEvents(sector++)) server.send(event);
  };
  while (sector * SECTOR_S < 60) await sleep(5).then(next);
  return setInterval(next, 1000 * SECTOR_S);
}

/** Runs in the page. A key, if given, is pressed at every frame. */
const COUNT_FRAMES = `async (seconds, keys) => {
  let frames = 0;
  for (const start = performance.now(); performance.now() - start < 1000 * seconds; frames++) {
    if (keys.length) dispatchEvent(new KeyboardEvent('keydown', { key: keys[frames % keys.length] }));
    await new Promise(requestAnimationFrame);
  }
  return frames / seconds;
}`;

/** Of all the browser's processes. */
async function cpuS(browser: Browser): Promise<number> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
  return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

async function measureFrames(): Promise<void> {
  const server = await startServer(serverSettings.parse({ port: 0 }), { control: {} as StationControl }, console.warn);
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: SCREEN });
  server.send(statusEvent({ t: 0 }) as StatusEvent);
  await page.goto(server.consoleUrl);
  await page.getByRole('img', { name: 'Plan view' }).waitFor();
  const feeding = await feed(server);
  await page.locator(`table[aria-rowcount="${TRACKS + 1}"]`).waitFor();
  await sleep(2000);
  console.log(`${TRACKS} tracks with a minute of trails, ${SCREEN.width} × ${SCREEN.height}, no GPU`);
  for (const [name, keys] of Object.entries({ watching: [], 'panning at every frame': ['ArrowLeft', 'ArrowRight'] })) {
    const beforeS = await cpuS(browser);
    const perS: number = await page.evaluate(`(${COUNT_FRAMES})(${WATCH_S}, ${JSON.stringify(keys)})`);
    const cores = ((await cpuS(browser)) - beforeS) / WATCH_S;
    figure(`frames, ${name}`, perS, '/s', { min: 30 });
    figure("  the browser's CPU", cores, 'cores');
  }
  clearInterval(feeding);
  await browser.close();
  await server.close();
}

async function connect(url: string, onEvent: (event: SsrEvent) => void): Promise<WebSocket> {
  const socket = new WebSocket(url).on('message', (frame) => onEvent(JSON.parse(String(frame))));
  await once(socket, 'open');
  return socket;
}

async function measureClients(): Promise<void> {
  const statuses: StatusEvent[] = [];
  const { child, ready, closed } = await runDaemon(['--source', simSource(BUSY_SKY), '--types', 'status'], (event) => {
    if (event.type === 'status') statuses.push(event);
  });
  const counts = { delivered: 0, missedByOthers: 0, missedByStalled: 0 };
  const stalled = await connect(`${ready.url}?types=reply,interrogation,plot,track,scope,spectrum`, (event) => {
    if (event.type === 'dropped') counts.missedByStalled += event.events;
  });
  stalled.pause();
  for (let count = 1; count < CLIENTS; count++) {
    await connect(ready.url, (event) => {
      if (event.type === 'dropped') counts.missedByOthers += event.events;
      else counts.delivered++;
    });
  }
  await sleep(1000 * LOAD_S);
  stalled.resume();
  await sleep(2000);
  child.kill();
  await closed;
  console.log(`${CLIENTS} clients for ${LOAD_S} s, one of them stalled`);
  figure('samples lost', statuses[statuses.length - 1].lostSamples, '', { max: 0 });
  figure('events that the stalled one missed', counts.missedByStalled, '', { min: 1 });
  figure('events that the others missed', counts.missedByOthers, '', { max: 0 });
  figure('events that the others got', counts.delivered / 1000, 'k');
}

await measureFrames();
await measureClients();
