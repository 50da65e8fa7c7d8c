// The addons, built with AddressSanitizer, over 100 starts and stops each.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { buildAddon, CACHE } from '../devices/build.js';
import { virtualRig } from '../devices/virtual.js';
import { needs } from '../support/needs.js';
import { ROOT } from '../support/ssr.js';
import { expectFreed, resultOf, startProgram } from './support/run.js';

const STARTS = 100;
const FLAGS = '-O0 -fsanitize=address -fno-omit-frame-pointer';
const compilerFile = (name) => execFileSync('c++', [`-print-file-name=${name}`], { encoding: 'utf8' }).trim();

/** A copy of the package's native part, so that the ordinary build is left as it is. */
function sanitizedPackage(driver) {
  const root = join(CACHE, 'sanitized');
  const filter = (path) => basename(path) !== 'build';
  for (const part of ['native', 'scripts/build-native.mjs']) {
    cpSync(join(ROOT, part), join(root, part), { recursive: true, filter });
  }
  buildAddon(driver, root, { ...process.env, CXXFLAGS: FLAGS, LDFLAGS: FLAGS });
  return root;
}

test.for(['hackrf', 'uhd', 'soapy'])('%s runs clean', async (driver, context) => {
  const rig = virtualRig(context, driver);
  needs(context, existsSync(compilerFile('libasan.so')), 'libasan8');
  const { env } = rig.options;
  // The sanitizer must be loaded first, and has to find the C++ library to follow exceptions.
  const preload = [compilerFile('libasan.so'), compilerFile('libstdc++.so'), env.LD_PRELOAD ?? ''].join(' ');
  // Node does not free everything at exit, so leaks are not looked for.
  rig.options.wrap = [...rig.options.wrap, 'env', `LD_PRELOAD=${preload}`, 'ASAN_OPTIONS=detect_leaks=0'];
  const script = { scene: 'cycle', count: STARTS, armed: driver !== 'soapy', options: { rateHz: 10e6 } };
  const root = sanitizedPackage(driver);
  expect(
    execFileSync('nm', ['-D', join(root, `native/${driver}/build/Release/${driver}.node`)]).includes('__asan_'),
  ).toBe(true);
  const program = startProgram(rig, script, root);
  await resultOf(program);
  expect(program.stderr).toBe('');
  expect(rig.log('receive-off')).toHaveLength(STARTS);
  expectFreed(rig);
});
