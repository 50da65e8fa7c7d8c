// Events and helpers for the tests of the feeds.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { openFeeds } from '../../src/output/feeds.js';
import { outputSettings } from '../../src/output/settings.js';

export const reply = (more) => ({
  ...{ type: 'reply', t: 1, code: '0112', spi: false, x: false, mode: null, altitudeFt: null },
  ...{ levelDbfs: -6, snrDb: 30, garbled: false, ...more },
});

export const plot = (more) => ({
  ...{ type: 'plot', t: 0.5, rangeM: 50 * 1852, azimuthDeg: 90, latitudeDeg: null, longitudeDeg: null, code: '1234' },
  ...{ altitudeFt: 35_000, qnhAltitudeFt: null, codeValid: true, altitudeValid: true, spi: false, garbled: false },
  ...{ hits: 12, levelDbfs: -20, runLengthDeg: 2.8125, trackId: null, parrot: false, ...more },
});

export const track = (more) => ({
  ...{ type: 'track', t: 0.5, id: 42, state: 'confirmed', eastM: 50 * 1852, northM: -1852, latitudeDeg: null },
  ...{ longitudeDeg: null, speedKt: 450, headingDeg: 180, climbFpm: 0, code: '1234', altitudeFt: 35_000, ...more },
});

export const alert = (more) => ({
  ...{ type: 'alert', t: 2, id: 'a', active: true, kind: 'emergency', code: '7700', trackId: null, message: 'help' },
  ...more,
});

/** Opens the feeds of some settings, to be used as one. */
export async function open(settings, context = {}) {
  const warnings = [];
  const whole = { epoch: '2025-03-14T12:00:00Z', site: null, simulated: false, force: false, ...context };
  const feeds = await openFeeds(outputSettings.parse(settings), whole, (message) => warnings.push(message));
  const close = () => Promise.all(feeds.map((feed) => feed.close()));
  onTestFinished(close);
  const send = (...events) => {
    for (const event of events) for (const feed of feeds) if (feed.wants(event.type)) feed.send(event);
  };
  return { feeds, warnings, send, close };
}

/** A loopback port that was free a moment ago. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
