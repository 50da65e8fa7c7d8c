import { expect, onTestFinished, test, vi } from 'vitest';
import { copyFromRing, RingReader } from '../../src/core/ring.js';
import { Interlock } from '../../src/interrogator/interlock.js';
import { Interrogator } from '../../src/interrogator/interrogator.js';
import { interrogatorSettings } from '../../src/interrogator/settings.js';
import { openSimRadio } from '../../src/sim/radio.js';
import { play, scenario } from './scene.js';

const SKY = { antenna: { rotationS: 0.5 }, traffic: { count: 20 }, interference: { fruitPerS: 500 } };
const until = (holds) => vi.waitUntil(holds, { timeout: 50_000, interval: 2 });

async function started(keys, options = {}) {
  const radio = openSimRadio(scenario(keys), { rateHz: 2e6, txRateHz: 20e6, paced: false, uplink: false, ...options });
  onTestFinished(() => radio.stop());
  await radio.start((error) => expect.unreachable(error.message));
  return radio;
}

/** Gives a function that takes what is new from the ring, and returns all the bytes so far in pieces. */
function tap({ ring }) {
  const reader = new RingReader(ring);
  const pieces = [];
  return () => {
    for (let span = reader.next(); span; span = reader.next()) {
      expect(span.gap).toBeNull();
      pieces.push(Buffer.alloc(span.samples * ring.sampleBytes));
      copyFromRing(ring, span.position, span.samples, pieces.at(-1));
      reader.release(span.position + span.samples);
    }
    return pieces;
  };
}

const size = (pieces) => pieces.reduce((sum, { length }) => sum + length, 0);

test.each([false, true])('paced %s, it gives the samples and the log that ssr simulate gives', async (paced) => {
  const offline = play(SKY, 0.4, { keep: true });
  const beforeMs = performance.now();
  const radio = await started(SKY, { paced });
  const interlock = new Interlock(radio.transmitter, { armed: false, purpose: 'surveillance' });
  const interrogator = new Interrogator(interrogatorSettings.parse({}), interlock, radio.antenna);
  const read = tap(radio.receiver);
  await until(() => {
    interrogator.pump();
    return size(read()) >= offline.streams[0].length && interrogator.knownThroughS > 0.4;
  });
  expect(Buffer.concat(read(), offline.streams[0].length).equals(offline.streams[0])).toBe(true);
  expect(interrogator.take(0.4)).toEqual(offline.interrogations);
  if (paced) expect(performance.now() - beforeMs).toBeGreaterThan(400);
});

test('unpaced, it runs exactly to the commit, and reports a burst behind it as late', async () => {
  const { transmitter, receiver } = await started({ transponder: {} }, { firstSample: 2e6 });
  const read = tap(receiver);
  transmitter.commit(1.25);
  await until(() => size(read()) >= 4 * 0.5e6);
  expect(transmitter.nowS()).toBe(1.25);
  transmitter.send({ id: 0, startSample: 22e6, channels: [new Float32Array(100)] });
  transmitter.send({ id: 1, startSample: 26e6, channels: [new Float32Array(100)] });
  transmitter.commit(1.5);
  await until(() => size(read()) >= 4 * 1e6);
  expect(transmitter.takeReports()).toEqual([
    { id: 0, fate: 'late' },
    { id: 1, fate: 'sent' },
  ]);
});

test('turned off, it drops its queue and goes on receiving; stopped, it ends the stream', async () => {
  const radio = await started(SKY);
  const read = tap(radio.receiver);
  new Interlock(radio.transmitter, { armed: false, purpose: 'test' }).send({ mode: 'A', p2Db: null, p3S: 0.01 });
  radio.transmitter.off();
  await until(() => size(read()) > 1e6);
  expect(radio.transmitter.takeReports()).toEqual([]);
  await radio.stop();
  const reader = new RingReader(radio.receiver.ring);
  reader.next();
  expect(reader.drained()).toBe(true);
});

test('a listening station has no transmitter, and two streams that lose nothing while they wait', async () => {
  const radio = await started({ listening: true, antenna: { omni: true } }, { uplink: true });
  expect([radio.transmitter, radio.antenna, radio.uplink.info.centreHz]).toEqual([null, null, 1030e6]);
  expect(radio.uplink.info.epoch).toBe(radio.receiver.info.epoch);
  await until(() => new RingReader(radio.uplink.ring).fill() === 1);
  const reads = [tap(radio.receiver), tap(radio.uplink)];
  await until(() => Math.min(...reads.map((read) => size(read()))) > 1.1 * radio.uplink.ring.data.length);
});
