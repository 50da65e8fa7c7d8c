import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { eventSchema } from '../scripts/event-schema.mjs';
import { parseLines, ROOT, scratch, ssr, ssrEvents, startDaemon } from './support/ssr.js';

const published = JSON.parse(readFileSync(join(ROOT, 'schema/events.schema.json'), 'utf8'));
// Closed, so that a field that the schema does not describe is a fault too.
const valid = new Ajv({ allowUnionTypes: true }).compile(eventSchema({ closed: true }));

function expectValid(events, types) {
  expect(events.filter((event) => !valid(event)).slice(0, 3)).toEqual([]);
  expect([...new Set(events.map(({ type }) => type))]).toEqual(expect.arrayContaining(types));
}

test('the published schema is current (npm run schema)', () => {
  expect(published).toEqual(eventSchema({ closed: false }));
});

test('it refuses an event with a field missing or of the wrong kind', () => {
  const check = new Ajv({ allowUnionTypes: true }).compile(published);
  const gap = { type: 'gap', t: 1, samples: null, reason: 'overrun' };
  expect([gap, { ...gap, t: '1' }, { type: 'gap', t: 1 }].map((event) => check(event))).toEqual([true, false, false]);
});

test("the daemon's events meet it", async () => {
  const daemon = await startDaemon([]);
  const socket = new WebSocket(`${daemon.ready.url}?types=scope,spectrum`);
  onTestFinished(() => socket.terminate());
  const heard = [];
  socket.on('message', (frame) => heard.push(JSON.parse(frame)));
  await daemon.until(({ type, t }) => type === 'status' && t > 1 && heard.some(({ envelope }) => envelope));
  const types = ['ready', 'status', 'reply', 'interrogation', 'plot', 'track', 'sector', 'scope', 'spectrum'];
  expectValid([...daemon.events, ...heard], types);
});

test("a listener's events meet it", () => {
  const base = scratch()('x');
  ssr(['simulate', 'listening', '--duration', '5', '--out', base]);
  expectValid(ssrEvents(['decode', base]), ['reply', 'contact']);
  expectValid(ssrEvents(['decode', `${base}-uplink`]), ['interrogation', 'interrogator']);
});

test("a replay's alert and the bench's checks meet it", () => {
  expectValid(ssrEvents(['decode', join(ROOT, 'captures/sector.sigmf-meta')]), ['alert']);
  expectValid(parseLines(ssr(['bench', '--only', 'reply.width', '--json']).stdout), ['check']);
});

test('results saved in version 1 still meet it', () => {
  const check = new Ajv({ allowUnionTypes: true }).compile(published);
  const saved = parseLines(readFileSync(join(ROOT, 'test/fixtures/formats/events-v1.jsonl'), 'utf8'));
  expect(saved.length).toBeGreaterThan(8);
  expect(saved.filter((event) => !check(event))).toEqual([]);
});
