import { describe, expect, test } from 'vitest';
import { virtualRig } from '../devices/virtual.js';
import { ofType, parseLines, scratch, ssr as ssrSync, startDaemon, startSsr } from '../support/ssr.js';
import { eventually, expectFreed, expectTransmitterOff, refusalOf, resultOf, startProgram } from './support/run.js';

const LIGHT = ['--rate', '4M', '--workers', '1'];
const TYPES = ['--types', 'ready,reply,interrogation,gap,status'];
const options = { rateHz: 2e6 };

async function interrogate(rig, more = []) {
  const ssr = await startDaemon([...rig.args, ...LIGHT, ...TYPES, '--arm', ...more], rig.options);
  await ssr.until(({ type }) => type === 'reply');
  return ssr;
}

/** Waits for replies after `tS`. Every reply then follows a sent P3 by the true delay, and no sent P3 lacks one. */
async function expectRangeKept(rig, ssr, tS) {
  const { t: throughS } = await ssr.until(({ type, t }) => type === 'reply' && t > tS + 0.3);
  const [asked, replies] = ['interrogation', 'reply'].map((type) =>
    ofType(type, ssr.events).filter(({ t }) => t <= throughS),
  );
  const delayS = 1e-6 * (rig.truth.delayUs + rig.truth.rigDelayUs);
  const answers = (interrogation, reply) => Math.abs(reply.t - interrogation.t - delayS) < 0.1e-6;
  const sent = asked.filter((one) => one.sent);
  expect(replies.filter((reply) => !sent.some((one) => answers(one, reply)))).toEqual([]);
  const inGap = ({ t }) => ofType('gap', ssr.events).some((gap) => t > gap.t - 50e-6 && t < gap.t + gap.samples / 4e6);
  expect(sent.filter((one) => !inGap(one) && !replies.some((reply) => answers(one, reply)))).toEqual([]);
}

describe.for(['hackrf', 'uhd'])('%s', (driver) => {
  test('an overflow becomes a gap, and range is right on both sides of it', async (context) => {
    const rig = virtualRig(context, driver);
    const ssr = await interrogate(rig);
    rig.inject('overflow');
    const gap = await ssr.until(({ type }) => type === 'gap');
    expect(gap.reason).toBe('overflow');
    // A USRP's time stamps give the exact loss. HackRFs are restarted.
    if (driver === 'uhd') expect(gap.samples).toBe(rig.log('overflow')[0].samples);
    else expect(rig.log('first-sample')).toHaveLength(4);
    await expectRangeKept(rig, ssr, gap.t + gap.samples / 4e6);
  });

  test('a starved burst is counted, is not repeated, and is not taken for a missed reply', async (context) => {
    const rig = virtualRig(context, driver);
    const ssr = await interrogate(rig);
    rig.inject('underrun');
    const status = await ssr.until(({ type, transmitter }) => type === 'status' && transmitter.starved > 0);
    await expectRangeKept(rig, ssr, status.t);
    expect(rig.log('underrun')).toHaveLength(1);
  });

  test('unplugged, it gives status 3 and a whole recording, and is freed', async (context) => {
    const rig = virtualRig(context, driver);
    const base = scratch()('cut');
    const ssr = await interrogate(rig, ['--record', base]);
    // Of two HackRFs only the receiver goes, so the host has to stop the other.
    rig.inject(driver === 'hackrf' ? 'unplugged-aaaa' : 'unplugged');
    expect(await ssr.exited).toBe(3);
    expect(ssr.stderr).toMatch(/unplugged|NO_DEVICE/);
    expectTransmitterOff(rig);
    expectFreed(rig);
    const replayed = ssrSync(['decode', `${base}.sigmf-meta`, '--json', '--types', 'reply']);
    expect(replayed.status).toBe(0);
    const times = (events) => ofType('reply', events).map(({ t }) => t);
    expect(times(parseLines(replayed.stdout))).toEqual(times(ssr.events));
  });
});

test('a burst that reaches a USRP late is counted apart', async (context) => {
  const rig = virtualRig(context, 'uhd');
  const program = startProgram(rig, { scene: 'transmit', perS: 200, count: 20, options });
  rig.inject('late');
  const { firstS, reports } = await resultOf(program);
  const lateId = Math.round((rig.log('late')[0].t - rig.log('first-sample')[0].t - firstS) * 200) + 0;
  expect(reports[lateId]).toEqual({ id: lateId, fate: 'late' });
  expect(reports.filter(({ fate }) => fate === 'starved')).toEqual([]);
});

test.for([
  [true, 12_345],
  [false, null],
])('an overflow in a SoapySDR radio (time stamps: %s) is a gap of %s', async ([timeStamps, samples], context) => {
  const rig = virtualRig(context, 'soapy', { timeStamps, otherRadarPrf: 400 });
  const ssr = await startDaemon([...rig.args, ...LIGHT, ...TYPES], rig.options);
  await ssr.until(({ type }) => type === 'reply');
  rig.inject('overflow');
  expect(await ssr.until(({ type }) => type === 'gap')).toMatchObject({ reason: 'overflow', samples });
});

describe.for(['hackrf', 'uhd', 'soapy'])('%s', (driver) => {
  test.for([
    ['unplugged', /no .*(plugged in|answers)/],
    ['busy', /busy; close the other program/],
    ['forbidden', /(may not be opened by this user|this user may not open).*rules/],
  ])('a radio that is %s gives status 3 and the cure', async ([fault, message], context) => {
    const rig = virtualRig(context, driver);
    rig.inject(fault);
    const ssr = startSsr(['run', '--port', '0', '--source', rig.source], rig.options);
    expect(await ssr.exited).toBe(3);
    expect(ssr.stderr).toMatch(message);
    expectFreed(rig);
  });
});

test('a receiver that comes back is reopened, and is not rearmed', async (context) => {
  const rig = virtualRig(context, 'hackrf', { otherRadarPrf: 100 });
  const ssr = await interrogate(rig, ['--reopen']);
  rig.inject('unplugged');
  await eventually(() => expect(rig.log('closed')).toHaveLength(2));
  rig.mend('unplugged');
  const gap = await ssr.until(({ type }) => type === 'gap');
  await ssr.until(({ type, t }) => type === 'reply' && t > gap.t);
  expect(rig.log('receive-on')).toHaveLength(2);
  expect(rig.log('transmit-on')).toHaveLength(1);
});

test('a radio that goes silent is a fault', async (context) => {
  const rig = virtualRig(context, 'soapy');
  rig.inject('stalled');
  const program = startProgram(rig, { scene: 'look' });
  await eventually(() => expect(program.first('fault')?.message).toMatch(/gives no samples/));
  expectFreed(rig);
});

test('a HackRF that overflows at every start is a fault', async (context) => {
  const rig = virtualRig(context, 'hackrf');
  rig.inject('overloaded');
  const program = startProgram(rig, { scene: 'look' });
  await eventually(() => expect(program.first('fault')?.message).toMatch(/cannot keep up.*lower --rate/));
  expectFreed(rig);
});

describe('HackRFs that cannot keep one time are refused', () => {
  test.for([
    ['no clock cable', { clockCable: false }, /no clock on CLKIN/],
    ['old firmware', { usbApi: 0x0104 }, /update it to 2022.09.1/],
  ])('%s', async ([, changes, message], context) => {
    const rig = virtualRig(context, 'hackrf', changes);
    const refusal = await refusalOf(startProgram(rig, { scene: 'transmit' }));
    expect(refusal).toMatchObject({ status: 3, message: expect.stringMatching(message) });
    expect(rig.log('transmit-on')).toEqual([]);
    expectFreed(rig);
  });

  test('no trigger wire', async (context) => {
    const rig = virtualRig(context, 'hackrf', { triggerCable: false });
    const ssr = startSsr(['run', '--port', '0', ...rig.args, '--arm'], rig.options);
    expect(await ssr.exited).toBe(3);
    expect(ssr.stderr).toMatch(/never triggered.*P28/);
    expectTransmitterOff(rig);
  });

  test('two radios, and no serial number to choose by', async (context) => {
    const program = startProgram(virtualRig(context, 'hackrf'), { scene: 'look', options: { source: 'hackrf' } });
    expect(await refusalOf(program)).toMatchObject({
      status: 2,
      message: expect.stringMatching(/aaaa, hackrf:.*bbbb/),
    });
  });
});

test('one HackRF with old firmware listens, with a warning', async (context) => {
  const rig = virtualRig(context, 'hackrf', { hackrfs: 1, usbApi: 0x0104 });
  const { warnings } = await resultOf(startProgram(rig, { scene: 'look', options: { source: 'hackrf' } }));
  expect(warnings).toEqual([expect.stringMatching(/cannot report lost samples/)]);
});
