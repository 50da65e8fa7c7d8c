// The addons, built with AddressSanitizer and its leak check, over 100 starts and stops each.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildSanitizedAddon } from '../devices/build.js';
import { virtualRig } from '../devices/virtual.js';
import { needs } from '../support/needs.js';
import { scratch } from '../support/ssr.js';
import { expectFreed, resultOf, startProgram } from './support/run.js';

const STARTS = 100;
const compilerFile = (name) => execFileSync('c++', [`-print-file-name=${name}`], { encoding: 'utf8' }).trim();

/** A stand-in for the package, so that the ordinary build is left as it is. */
function sanitizedPackage(driver) {
  const addon = buildSanitizedAddon(driver);
  expect(readFileSync(addon).includes('__asan_report')).toBe(true);
  const path = scratch();
  cpSync(addon, path(`native/${driver}/build/Release/${driver}.node`));
  return path();
}

test.for(['hackrf', 'uhd', 'soapy'])('%s runs clean', async (driver, context) => {
  const rig = virtualRig(context, driver);
  needs(context, existsSync(compilerFile('libasan.so')), 'libasan8');
  const { env } = rig.options;
  // The sanitizer must be loaded first, and has to find the C++ library to follow exceptions.
  const preload = [compilerFile('libasan.so'), compilerFile('libstdc++.so'), env.LD_PRELOAD ?? ''].join(' ');
  rig.options.wrap = [...rig.options.wrap, 'env', `LD_PRELOAD=${preload}`, 'ASAN_OPTIONS=detect_leaks=1'];
  const script = { scene: 'cycle', count: STARTS, armed: driver !== 'soapy', options: { rateHz: 10e6 } };
  const program = startProgram(rig, script, sanitizedPackage(driver));
  await resultOf(program);
  expect(program.stderr).toBe('');
  expect(rig.log('receive-off')).toHaveLength(STARTS);
  expectFreed(rig);
});
