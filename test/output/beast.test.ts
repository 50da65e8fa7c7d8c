import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findProgram, needs } from '../support/needs.js';
import { scratch } from '../support/ssr.js';
import { freePort, open, reply } from './feed.js';

const PATIENTLY = { timeout: 30_000 };
/** The time of F1 for a 12 MHz count at F2. */
const atCount = (count) => count / 12e6 - 20.3e-6;

async function dial(port) {
  const socket = connect(port, '127.0.0.1');
  onTestFinished(() => socket.destroy());
  await once(socket, 'connect');
  return socket.on('error', () => {});
}

function heardBy(socket, encoding) {
  const heard = { text: '' };
  socket.setEncoding(encoding).on('data', (text) => {
    heard.text += text;
  });
  return heard;
}

test.for([
  ['0x1a in the time is doubled', { t: atCount(0xb71a00), code: '7700', spi: true }, '1a31 000000b71a1a00 80 7780'],
  ['and in the signal', { t: atCount(500), levelDbfs: -19.8 }, '1a31 0000000001f4 1a1a 0112'],
  ['the weakest signal is 1', { t: atCount(500), levelDbfs: -90 }, '1a31 0000000001f4 01 0112'],
  ['30 days on, over full scale', { t: atCount(30 * 86_400 * 12e6), levelDbfs: 3 }, '1a31 1c49f6df0000 ff 0112'],
  ['a code in doubt is not sent', { garbled: true }, ''],
])('%s', async ([, fields, hex]) => {
  const path = scratch()('x.beast');
  const feed = await open({ beast: path });
  feed.send(reply(fields));
  await feed.close();
  expect(readFileSync(path).toString('hex')).toBe(hex.replaceAll(' ', ''));
});

test('dump1090 takes the feed, and passes on each code with its time', async (context) => {
  needs(context, findProgram('dump1090-mutability'), 'dump1090-mutability');
  const port = await freePort();
  const feed = await open({ beast: `tcp://127.0.0.1:${port}` });
  const [beastIn, textOut] = [await freePort(), await freePort()];
  const ports = { bi: beastIn, ro: textOut, ri: 0, bo: 0, sbs: 0 };
  const args = '--net-only --net-bind-address 127.0.0.1 --modeac --mlat --quiet --net-heartbeat 0'.split(' ');
  for (const [name, number] of Object.entries(ports)) args.push(`--net-${name}-port`, String(number));
  const peer = spawn('dump1090-mutability', args, { stdio: 'ignore' });
  onTestFinished(() => peer.kill('SIGKILL'));

  const heard = heardBy(await vi.waitFor(() => dial(textOut), PATIENTLY), 'ascii');
  (await dial(port)).pipe(await vi.waitFor(() => dial(beastIn), PATIENTLY));
  await vi.waitUntil(() => feed.send(reply({ code: '1111' })) ?? heard.text, PATIENTLY);
  feed.send(
    reply({ t: atCount(0xb71a00), code: '7700', spi: true }),
    reply({ t: atCount(0x1a1a1a1a), code: '0620', levelDbfs: -19.8 }),
    reply({ t: atCount(0x20000000), code: '0112' }),
  );
  await vi.waitUntil(() => heard.text.includes('0112;'), PATIENTLY);
  const lines = heard.text.split('\n').filter((line) => line && !line.endsWith('1111;'));
  expect(lines).toEqual(['@000000B71A007780;', '@00001A1A1A1A0620;', '@0000200000000112;']);
});

test('a client that stalls, talks or leaves costs the others nothing', async () => {
  const port = await freePort();
  const feed = await open({ beast: `tcp://:${port}` });
  const [, leaving, reading] = [await dial(port), await dial(port), await dial(port)];
  reading.end(Buffer.from('1a314a', 'hex'));
  const heard = heardBy(reading, 'latin1');
  const frame = reply({ t: atCount(0x1a1a1a1a1a1a), levelDbfs: -19.8 });
  await vi.waitUntil(() => feed.send(frame) ?? heard.text, PATIENTLY);
  leaving.resetAndDestroy();
  // Until the stalled client's buffers are full, in steps that the reading one keeps up with.
  for (let step = 0; feed.warnings.length === 0; step++) {
    heard.text = '';
    const last = reply({ code: step % 2 ? '7777' : '6666' });
    feed.send(...new Array(3000).fill(frame), last);
    while (!heard.text.endsWith(step % 2 ? 'ww' : 'ff')) await once(reading, 'data');
    expect(heard.text.length).toBeGreaterThan(3000 * 18);
  }
  expect(feed.warnings).toEqual([expect.stringMatching(/client.*too slow/)]);
  await feed.close();
});

test('an idle feed sends heartbeats', async () => {
  const port = await freePort();
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => vi.useRealTimers());
  const feed = await open({ beast: `tcp://127.0.0.1:${port}` });
  const heard = heardBy(await dial(port), 'hex');
  await vi.waitUntil(() => vi.advanceTimersByTime(30_000) && heard.text, PATIENTLY);
  expect(heard.text).toMatch(/^(1a31(00){9})+$/);
  await feed.close();
});
