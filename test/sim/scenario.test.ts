import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../src/core/errors.js';
import { benchLevels, loadScenario, scenarioSettings } from '../../src/sim/scenario.js';
import { populate } from '../../src/sim/traffic.js';
import { createConfig } from '../../src/station/config.js';
import { ROOT, scratch } from '../support/ssr.js';

function load(content) {
  const path = scratch()('sky.toml');
  writeFileSync(path, content);
  return loadScenario(path);
}

test('the default sky has 20 aircraft or more, within what 450 a second holds, and one later squawks 7700', () => {
  const { aircraft } = populate(loadScenario());
  expect(aircraft.length).toBeGreaterThanOrEqual(20);
  expect(Math.max(...aircraft.map(({ rangeM }) => rangeM))).toBeLessThan(300e3);
  expect(aircraft.flatMap(({ change }) => change).filter(({ code }) => code === 0o7700)).toMatchObject([{ atS: 6 }]);
});

test.each(['default', 'crowded', 'bench', 'Listening'])('%s gives settings that a station takes', (name) => {
  const scenario = loadScenario(name);
  const { site, radar, extractor } = createConfig([scenarioSettings(scenario)]);
  expect(site).toEqual(name === 'bench' ? undefined : scenario.site);
  expect(radar !== undefined).toBe(name === 'Listening');
  expect(extractor.parrot?.code).toBe(scenario.parrot?.code);
});

test('a scenario of version 1 opens', () => {
  expect(loadScenario(join(ROOT, 'test/fixtures/formats/scenario-v1.toml'))).toMatchObject({
    traffic: { count: 22, maxRangeM: 180e3 },
    aircraft: [{ code: 0o4521, change: [{ atS: 6, code: 0o7700 }] }, { code: 0o2316 }],
  });
});

test('an empty [transponder] is a sound unit on a calibrated cable', () => {
  expect(benchLevels(load('[transponder]\n[receiver]\ndelayUs = 0.4'))).toEqual({ txDbm: -8, rxDbw: 33, delayUs: 0.4 });
});

test('a file from a Windows editor, typed loosely, reads like a clean one', () => {
  const typed = '\ufeff[[Aircraft]]\r\ncode = 0112\r\nrange_m = 27 NM\r\nazimuthDeg = 90°\r\n';
  const clean = '[[aircraft]]\ncode = "0112"\nrangeM = 50004\nazimuthDeg = 90\n';
  expect(load(Buffer.from(typed, 'utf16le'))).toEqual(load(clean));
});

const PLANE = '[[aircraft]]\nrangeM = 9000\nazimuthDeg = 1\n';

test.each([
  ['[transponder]\nmtl = -70', /sky.toml:2: transponder.mtl .*unknown.*mtlDbm/],
  ['[transponder]\n\npowerDbw = "250 W"', /sky.toml:3: transponder.powerDbw is "250 W".*-30 to 40 dBW/],
  ['[transponder]\nstuckLow = "A3"', /sky.toml:2: .*one of A1, A2/],
  ['[transponder]\nswapped = ["A1"]', /sky.toml:2: .*two lines/],
  [`${PLANE}${PLANE}code = 7800`, /sky.toml:7: aircraft\[2\].code is 7800.*0 to 7/],
  ['[[aircraft]]\nrangeM = 9000', /aircraft\[1\].azimuthDeg is missing/],
  ['[[aircraft]]\nazimuthDeg = 1\nrangeM = 40', /sky.toml:3: aircraft\[1\].rangeM is 40.*1494 m of height.*"40 km"/],
  [`${PLANE}[transponder]`, /sky.toml:4: transponder: .*no aircraft/],
  [`${PLANE}climbFpm = 1000\nlevelFt = 2000`, /sky.toml:4: aircraft\[1\].climbFpm is 1000.*descent is negative/],
  [`listening = true\n${PLANE}`, /sky.toml:1: listening.*add a \[\[radar\]\]/],
  ['[secondTransponder]', /add \[transponder\]/],
  ['[receiver]\nchannels = ["difference"]', /sky.toml:2: .*start with sum/],
  ['[traffic]\ncount = 2001', /0 to 2000/],
  ['[traffic]\nmaxRangeM = 15000', /twice minRangeM/],
  [PLANE.repeat(2001), /at most 2000/],
  ['#\n'.repeat(600_000), /1024 KiB limit for a scenario/],
  ['\n', /is empty/],
  ['version = 2', /version/],
])('fault %# is named with its place and what is allowed', (content, message) => {
  expect(() => load(content)).toThrow(message);
  expect(() => load(content)).toThrow(InputError);
});

test('an unknown name lists the known', () => {
  expect(() => loadScenario('crowd')).toThrow(/no scenario "crowd".*bench, crowded, default, listening/);
});
