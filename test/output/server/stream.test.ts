import { expect, test, vi } from 'vitest';
import { alertEvent, contactEvent, plotEvent, radarEvent, statusEvent, trackEvent } from '../../support/events.js';
import { connect, openServer } from '../../support/server.js';
import { ofType } from '../../support/ssr.js';

const typesOf = (events) => events.map(({ type }) => type);
const PATIENCE = { timeout: 30_000 };

test('the default is every type but replies, interrogations, scope and spectrum', async () => {
  const server = await openServer();
  const client = await connect(server.url);
  for (const type of ['reply', 'interrogation', 'scope', 'spectrum']) {
    expect(server.wants(type)).toBe(false);
    server.send({ type, t: 1 });
  }
  server.send(plotEvent());
  server.send({ type: 'gap', t: 2, samples: 5, reason: 'overrun' });
  expect(await client.received()).toEqual([plotEvent(), { type: 'gap', t: 2, samples: 5, reason: 'overrun' }]);
});

test.each(['reply,plot', 'Reply, PLOT,', 'reply&types=plot'])('?types=%s chooses two types', async (types) => {
  const server = await openServer();
  const client = await connect(`${server.url}?types=${types}`);
  for (const event of [{ type: 'reply', t: 1 }, trackEvent(), plotEvent()]) server.send(event);
  expect(typesOf(await client.received())).toEqual(['reply', 'plot']);
});

test('an unknown type is refused', async () => {
  const server = await openServer();
  await expect(connect(`${server.url}?types=plots`)).rejects.toThrow('400');
});

test('a costly type is wanted only while someone asks for it', async () => {
  const server = await openServer();
  const client = await connect(server.url);
  await client.ask({ type: 'subscribe', types: ['spectrum'] });
  expect(server.wants('spectrum')).toBe(true);
  await client.ask({ type: 'subscribe', types: ['scope'] });
  expect([server.wants('spectrum'), server.wants('scope')]).toEqual([false, true]);
  client.socket.close();
  await vi.waitFor(() => expect(server.wants('scope')).toBe(false), PATIENCE);
});

test('two scopes on two codes take turns, and each sees its own', async () => {
  const server = await openServer();
  const clients = [await connect(`${server.url}?types=scope`), await connect(`${server.url}?types=scope`)];
  expect(server.scopeCode()).toBe(null);
  await clients[0].ask({ type: 'scope', code: '7700' });
  await clients[1].ask({ type: 'scope', code: '0000' });
  for (const code of [0o7700, 0]) await vi.waitFor(() => expect(server.scopeCode()).toBe(code), PATIENCE);
  for (const code of ['7700', '0000']) server.send({ type: 'scope', t: 1, code });
  expect(await clients[0].received()).toEqual([{ type: 'scope', t: 1, code: '7700' }]);
  expect(await clients[1].received()).toEqual([{ type: 'scope', t: 1, code: '0000' }]);
});

test('an event is serialised once for all clients', async () => {
  const server = await openServer();
  const clients = await Promise.all([1, 2, 3].map(() => connect(server.url)));
  const toJSON = vi.fn(() => plotEvent());
  server.send({ ...plotEvent(), toJSON });
  for (const client of clients) expect(await client.received()).toEqual([plotEvent()]);
  expect(toJSON).toHaveBeenCalledOnce();
});

test('a late client gets the present picture in its own types, and no old plots', async () => {
  const server = await openServer();
  const ready = { type: 'ready', url: server.url, console: server.consoleUrl, epoch: null };
  const picture = [ready, statusEvent(), alertEvent(), radarEvent(), trackEvent({ t: 5 }), contactEvent()];
  for (const event of [trackEvent({ t: 1 }), plotEvent(), ...picture]) if (server.wants(event.type)) server.send(event);
  expect(await (await connect(server.url)).received()).toEqual(picture);
  expect(await (await connect(`${server.url}?types=alert,plot`)).received()).toEqual([alertEvent()]);
});

test('a stalled client is told exactly what it missed, still gets its alerts, and holds up no other', async () => {
  const server = await openServer();
  const [stalled, prompt] = [await connect(server.url), await connect(server.url)];
  stalled.socket.pause();
  // 40 MB, which is more than the kernel's buffers hold.
  const total = 2000;
  const padding = 'x'.repeat(20_000);
  for (let sent = 1; sent <= total; sent++) {
    server.send(plotEvent({ t: sent, padding }));
    if (sent % 25 === 0) await vi.waitFor(() => expect(prompt.events.length).toBe(sent), { ...PATIENCE, interval: 1 });
  }
  server.send(alertEvent());
  stalled.socket.resume();
  await vi.waitFor(() => expect(stalled.events.at(-1)).toEqual(alertEvent()), PATIENCE);

  const plots = ofType('plot', stalled.events).length;
  expect(plots).toBeLessThan(total / 2);
  const missed = ofType('dropped', stalled.events);
  expect(missed.reduce((sum, { events }) => sum + events, 0)).toBe(total - plots);
  expect(missed.at(-1).t).toBe(total);
  server.send(trackEvent());
  expect((await stalled.received()).at(-1)).toEqual(trackEvent());
});

test('closing delivers the last events, and does not wait for a stalled client', async () => {
  const server = await openServer();
  const [stalled, prompt] = [await connect(server.url), await connect(server.url)];
  stalled.socket.pause();
  server.send(plotEvent());
  await server.close();
  expect(await prompt.closed).toBe(1001);
  expect(prompt.events).toEqual([plotEvent()]);
});
