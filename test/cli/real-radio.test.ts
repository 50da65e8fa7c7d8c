import { expect, test } from 'vitest';
import { virtualRig } from '../devices/virtual.js';
import { startDaemon, startSsr } from '../support/ssr.js';

test('the wait for a lost radio ends with --duration, and the status is 3', async (context) => {
  const rig = virtualRig(context, 'hackrf', { realTime: true });
  const ssr = await startDaemon(['--source', rig.source, '--rate', '2M', '--reopen', '--duration', '4'], rig.options);
  rig.inject('unplugged');
  expect(await ssr.exited).toBe(3);
  expect(ssr.stderr).toMatch(/waiting for it to come back/);
});

test('`record` says that a radio is not armed', async (context) => {
  const rig = virtualRig(context, 'hackrf');
  const args = ['record', ...rig.args, '--rate', '2M', '--duration', '0.1', '--out', 'x'];
  const ssr = startSsr(args, { ...rig.options, cwd: rig.options.env.VIRTUAL_RADIO });
  expect(await ssr.exited).toBe(0);
  expect(ssr.stderr).toMatch(/not armed/);
  expect(rig.log('transmit-on')).toEqual([]);
});
