// The bench through the real drivers and vendor libraries, on virtual devices whose transponder is not the simulator's.
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { busiestSecond } from '../devices/rig.js';
import { virtualRig } from '../devices/virtual.js';
import { scratch, startSsr } from '../support/ssr.js';
import { byId, withVerdict } from './rig.js';

const PADS = ['--rx-pad', '84', '--tx-pad', '77'];
const QUICK = ['--rate', '10M', '--prf', '450'];
// The first use builds the addon and the device.
const TIMEOUT_MS = 300_000;

async function finish(args, rig, input = '') {
  const running = startSsr([...args, ...rig.args], rig.options);
  running.child.stdin.end(input);
  return { status: await running.exited, stderr: running.stderr, checks: running.events };
}

describe.each(['uhd', 'hackrf'])('through %s', { timeout: TIMEOUT_MS }, (driver) => {
  test('calibrates against one transponder, and then measures another', async (context) => {
    const cal = scratch()('rig.toml');
    const path = { fullScaleDbm: -62 };
    const reference = virtualRig(context, driver, path);
    // The losses, no attenuator, and the reference's delay, MTL and power, each with its uncertainty; then Enter.
    const answers = ['84', '77', '0', '3.1', '0.02', '-73', '0.1', '24', '0.1', ''].map((line) => `${line}\n`).join('');
    const calibrating = startSsr(['calibrate', '--arm', ...QUICK, '--out', cal, ...reference.args], reference.options);
    calibrating.child.stdin.end(answers);
    expect([await calibrating.exited, calibrating.stderr]).toEqual([0, expect.stringContaining('wrote')]);

    const rig = virtualRig(context, driver, { ...path, mtlDbm: -71.5, delayUs: 3.3, replyDbfs: -11, widthUs: 0.6 });
    const only = 'carrier,width,delay,mtl,power';
    const { status, checks } = await finish(['bench', '--arm', ...QUICK, '--cal', cal, '--only', only], rig);
    const truths = { carrier: 1090.3, width: 0.6, delay: 3.3, mtl: -71.5, power: 22 };
    for (const [name, truth] of Object.entries(truths)) {
      const { value, uncertainty } = byId(checks)[name];
      // The units' noise is not seeded, so this allows half as much again as the 95 % span.
      expect(Math.abs(value - truth), name).toBeLessThanOrEqual(1.5 * uncertainty);
    }
    expect([status, withVerdict('fail', checks)]).toEqual([1, ['reply.width']]);
    expect(withVerdict('pass', checks)).toEqual(
      expect.arrayContaining(['reply.delay', 'transponder.mtl', 'transponder.power']),
    );
    expect(busiestSecond(rig.log('burst'))).toBeLessThanOrEqual(450);
    expect(rig.log('transmit-off').length).toBeGreaterThan(0);
  });

  test('a radio lost in mid-test ends the run with 3, and keeps what was finished', async (context) => {
    const rig = virtualRig(context, driver);
    const bench = startSsr(
      ['bench', '--arm', ...PADS, '--only', 'width,random-replies', '--listen', '300', ...rig.args],
      rig.options,
    );
    while (!bench.stderr.includes('listening for random')) await once(bench.child.stderr, 'data');
    rig.inject('unplugged');
    expect(await bench.exited).toBe(3);
    expect(bench.events.map(({ verdict }) => verdict)).toEqual(['pass', 'not-measured']);
    expect(bench.stderr).toContain('the run was cut short');
  });
});

test.for([
  [[...PADS], /add --arm/],
  [['--arm'], /not declared/],
  [['--arm', '--rx-pad', '84', '--tx-pad', '60'], /-3.0 dBm into the radio's transmit port/],
])('with %j the radio is not even opened', { timeout: TIMEOUT_MS }, async ([args, message], context) => {
  const rig = virtualRig(context, 'hackrf');
  expect(await finish(['bench', ...args], rig)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(rig.log()).toEqual([]);
});
