import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { NO_NETWORK } from '../devices/rig.js';
import { needsDriver, virtualRig } from '../devices/virtual.js';
import { parseLines, ROOT, scratch, startDaemon, startSsr } from '../support/ssr.js';

async function devices(rig, ...args) {
  const ssr = startSsr(['devices', ...args], { ...rig.options, wrap: NO_NETWORK });
  expect(await ssr.exited, ssr.stderr).toBe(0);
  return ssr.events;
}

/** The package as it is where no install script has run. */
function unbuiltCopy() {
  const path = scratch();
  const filter = (from) => basename(from) !== 'build';
  for (const part of ['package.json', 'dist', 'native', 'scripts/build-native.mjs']) {
    cpSync(join(ROOT, part), path(part), { recursive: true, filter });
  }
  symlinkSync(join(ROOT, 'node_modules'), path('node_modules'));
  const run = (script, args, env = {}) => {
    const [program, ...rest] = [...NO_NETWORK, process.execPath, path(script), ...args];
    return spawnSync(program, rest, { encoding: 'utf8', env: { ...process.env, ...env } });
  };
  return { path, run };
}

test('lists each driver, and the HackRFs by names that --source takes', async (context) => {
  needsDriver(context, 'soapy');
  const events = await devices(virtualRig(context, 'hackrf'));
  expect(events.map(({ type, name }) => `${type} ${name}`)).toEqual(['driver hackrf', 'driver uhd', 'driver soapy']);
  expect(events[0]).toMatchObject({ available: true, version: expect.stringMatching(/^20\d\d/), advice: null });
  expect(events[0].devices).toEqual([
    { source: 'hackrf:a06063c8234eaaaa', label: 'HackRF One, firmware 2022.09.1' },
    { source: 'hackrf:a06063c8234ebbbb', label: 'HackRF One, firmware 2022.09.1' },
  ]);
});

test('says why a HackRF cannot be used', async (context) => {
  needsDriver(context, 'soapy');
  const rig = virtualRig(context, 'hackrf', { hackrfs: 1 });
  rig.inject('forbidden');
  const [{ devices: found }] = await devices(rig, 'hackrf');
  expect(found).toEqual([{ source: 'hackrf', label: expect.stringMatching(/may not be opened.*plugdev/) }]);
});

test.for(['uhd', 'soapy'])('%s finds a radio at an address, and not without it', async (driver, context) => {
  const rig = virtualRig(context, driver);
  expect((await devices(rig, driver))[0].devices).toEqual([]);
  const [{ source }] = (await devices(rig, rig.source))[0].devices;
  expect(source).toMatch(/serial=V1/);
  const ssr = await startDaemon(['--source', source, '--rate', '2M', '--duration', '0.01'], rig.options);
  expect(await ssr.exited, ssr.stderr).toBe(0);
});

test('a missing driver is named, and the command that is given adds it, with no network', (context) => {
  needsDriver(context, 'soapy');
  const { run } = unbuiltCopy();
  const [missing] = parseLines(run('dist/ssr.cjs', ['devices', 'soapy', '--json']).stdout);
  expect(missing).toMatchObject({
    available: false,
    advice: expect.stringMatching(/libsoapysdr-dev.*ssr devices --build/),
  });
  const refused = run('dist/ssr.cjs', ['run', '--port', '0', '--source', 'soapy:rtlsdr']);
  expect([refused.status, refused.stderr]).toEqual([3, expect.stringMatching(/not built.*ssr devices --build/)]);
  const built = run('dist/ssr.cjs', ['devices', 'soapy', '--build', '--json']);
  expect(parseLines(built.stdout), built.stderr).toMatchObject([{ available: true }]);
  expect(run('scripts/build-native.mjs', ['soapy']).stderr).toMatch(/up to date/);
});

test.for([
  ['no compiler', 'no-such-compiler', /no C\+\+ compiler/],
  ['no headers', 'false', /left out; it needs libhackrf-dev/],
])('installing with %s succeeds, and builds nothing', ([, CXX, message], context) => {
  needsDriver(context, 'soapy');
  const { path, run } = unbuiltCopy();
  const { status, stderr } = run('scripts/build-native.mjs', [], { CXX });
  expect([status, stderr]).toEqual([0, expect.stringMatching(message)]);
  expect(existsSync(path('native/hackrf/build'))).toBe(false);
});

test('turns off a HackRF that a killed process left on', async (context) => {
  needsDriver(context, 'soapy');
  const rig = virtualRig(context, 'hackrf', { leftTransmitting: true });
  await devices(rig, 'hackrf');
  expect(rig.log('transmit-off')).toMatchObject([{ radio: 'bbbb' }]);
});
