import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/core/errors.js';
import { readControlMessage } from '../../../src/output/server/messages.js';
import { connect, openServer } from '../../support/server.js';

test.each([
  [{ type: 'disarm' }, 'disarm', []],
  [{ type: 'pause', paused: true }, 'pause', [true]],
  [{ type: 'speed', speed: 0.5 }, 'setSpeed', [0.5]],
  [{ type: 'seek', positionS: 12.5 }, 'seek', [12.5]],
  [{ type: 'record', active: false }, 'record', [false]],
])('%j reaches the station', async (message, method, args) => {
  const server = await openServer();
  const client = await connect(server.url);
  expect(await client.ask(message)).toEqual({ type: 'result', request: message.type, ok: true, message: null });
  expect(server.control[method].mock.calls).toEqual([args]);
});

test.each([
  ['{"type":"arm"}', /type is "arm", but .*disarm/],
  ['{"type":"disarm","armed":true}', /may hold only type/],
  ['{"type":"record","active":true,"path":"elsewhere"}', /may hold only type, active/],
  ['{"type":"pause"}', /paused is missing/],
  ['{"type":"speed","speed":0}', /above 0/],
  ['{"type":"speed","speed":1e999}', /must be a number/],
  ['{"type":"seek","positionS":-1}', /0 or more/],
  ['{"type":"scope","code":"7800"}', /0 to 7/],
  ['{"type":"subscribe","types":["plots"]}', /one of ready/],
  ['disarm', /not JSON/],
  ['null', /an object/],
  ['['.repeat(500) + ']'.repeat(500), /an object/],
])('bad message %# is refused with its reason, and does nothing', async (text, reason) => {
  const server = await openServer();
  const client = await connect(server.url);
  expect(await client.ask(text)).toMatchObject({ ok: false, message: expect.stringMatching(reason) });
  for (const method of Object.values(server.control)) expect(method).not.toHaveBeenCalled();
});

test('any JSON is either a known message or an input error', () => {
  const known = ['subscribe', 'scope', 'disarm', 'pause', 'speed', 'seek', 'record'];
  const keys = fc.constantFrom('types', 'code', 'paused', 'speed', 'positionS', 'active', '__proto__');
  const near = fc.tuple(fc.constantFrom(...known), keys, fc.jsonValue());
  const texts = fc.oneof(
    fc.json(),
    near.map(([type, key, value]) => JSON.stringify({ type, [key]: value })),
  );
  const outcome = (text) => {
    try {
      return known.includes(readControlMessage(text).type);
    } catch (error) {
      return error instanceof InputError;
    }
  };
  fc.assert(fc.property(texts, outcome), { seed: 1, numRuns: 500 });
});

test("the station's refusal goes back to the sender", async () => {
  const server = await openServer();
  server.control.seek.mockImplementation(() => {
    throw new InputError('a radio cannot seek');
  });
  const result = await (await connect(server.url)).ask({ type: 'seek', positionS: 1 });
  expect(result).toEqual({ type: 'result', request: 'seek', ok: false, message: 'a radio cannot seek' });
});

test('a message over 1,024 bytes closes the connection', async () => {
  const server = await openServer();
  const client = await connect(server.url);
  expect((await client.ask('{"type":"disarm"}'.padEnd(1024))).ok).toBe(true);
  client.socket.send('{"type":"disarm"}'.padEnd(1025));
  expect(await client.closed).toBe(1009);
  expect(server.control.disarm).toHaveBeenCalledOnce();
});

test.each(['send', 'ping'])('a flood by %s closes that connection alone', async (method) => {
  const server = await openServer();
  const [flooder, other] = [await connect(server.url), await connect(server.url)];
  for (let count = 0; count < 500; count++) flooder.socket[method]('{"type":"pause","paused":true}');
  expect(await flooder.closed).toBe(1008);
  expect(server.control.pause.mock.calls.length).toBeLessThanOrEqual(100);
  expect((await other.ask({ type: 'disarm' })).ok).toBe(true);
});
