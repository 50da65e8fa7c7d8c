// `ssr run` receives at 20 MS/s through libhackrf while a second HackRF interrogates at the highest rate.
// The virtual radios keep real time here, so they lose samples as real ones would if the host is slow.
//   npm run bench -- hackrf [seconds, default 60]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../src/core/paths.js';
import { busiestSecond, createRig } from '../../test/devices/rig.js';
import { figure } from './support/goals.js';

const RANGE_M = 50_000;
const RANGE_M_PER_US = 149.896229;

const seconds = Number(process.argv[2] ?? 60);
const folder = mkdtempSync(join(tmpdir(), 'ssr-hackrf-'));
try {
  const rig = createRig('hackrf', folder, { realTime: true, rangeM: RANGE_M, delayUs: 3 });
  const flags = `--arm --rate 20M --prf 450 --duration ${seconds} --port 0 --json --types plot,gap,status`;
  const args = [packagePath('dist', 'ssr.js'), 'run', ...rig.args, ...flags.split(' ')];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { env: rig.options.env, encoding: 'utf8' });
  if (status !== 0) throw new Error(`ssr run ended with ${status}: ${stderr}`);
  const events = stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
  const [plots, gaps, statuses] = ['plot', 'gap', 'status'].map((name) => events.filter(({ type }) => type === name));
  const { late, starved } = statuses.at(-1).transmitter;
  const bursts = rig.log('burst');
  const rangeErrorsM = plots.map(({ rangeM }) => Math.abs(rangeM - rig.truth.rigDelayUs * RANGE_M_PER_US - RANGE_M));

  figure('received', rig.log('receive-off').at(-1).t - rig.log('first-sample')[0].t, 's', { min: seconds });
  figure('gaps', gaps.length, '', { max: 0 });
  figure("the radios' shortfalls", rig.log('overflow').length + rig.log('underrun').length, '', {
    max: 0,
  });
  figure('bursts late or starved', late + starved, '', { max: 0 });
  figure('interrogations sent', bursts.length / seconds, '/s');
  figure('interrogations in its busiest second', busiestSecond(bursts), '', { max: 450 });
  figure('plots', plots.length, '', { min: Math.floor(seconds) - 1 });
  figure('worst range error', Math.max(...rangeErrorsM), 'm', { max: 15 });
  figure("the decoders' mean load", (100 * statuses.reduce((sum, { load }) => sum + load, 0)) / statuses.length, '%');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
