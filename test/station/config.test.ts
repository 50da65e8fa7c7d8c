import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/cli/config.js';
import { createConfig, recordedSettings, withSourceSettings } from '../../src/station/config.js';
import { ROOT } from '../support/ssr.js';

const SAMPLE = join(ROOT, 'test/fixtures/formats/configuration-v1.toml');
const load = (...settings) => loadConfig({ text: () => SAMPLE, settings });

test('a configuration of version 1 opens whole', () => {
  expect(load()).toMatchObject({
    source: 'uhd:type=b200',
    rateHz: 8e6,
    site: { latitudeDeg: 14.51, longitudeDeg: 121.02, heightM: 30 },
    types: ['plot', 'alert'],
    radio: { gainDb: 40, clock: 'gpsdo' },
    interrogator: { prf: 300, interlace: 'AAC', silentSectors: [{ fromDeg: 350, toDeg: 20 }] },
    decoder: { thresholdDb: 1 },
    extractor: { qnhHpa: 1008, watch: [0o112], parrot: { code: 0o7777, rangeM: 12_000 } },
    recording: { rotateS: 600 },
    output: { sac: 1, sic: 2 },
    server: { port: 8090 },
    bench: { profile: 'appendix-f' },
  });
});

test('a flag replaces one key of a table, and a fault in it is named by the flag', () => {
  const prf = (value) => load({ flag: '--prf', key: 'interrogator.prf', value }).interrogator;
  expect(prf('200')).toMatchObject({ prf: 200, interlace: 'AAC' });
  expect(() => prf('fast')).toThrow(/^--prf is "fast"/);
});

test("a replay takes a recording's settings under the user's, and never a path, an address or a radio", () => {
  const stored = JSON.parse(JSON.stringify(recordedSettings(load())));
  const hostile = { ...stored, source: 'hackrf', record: '/tmp/x', output: { csv: '/tmp/x' }, server: { host: '::' } };
  const replay = withSourceSettings(createConfig([{ Extractor: { qnh_hpa: 990 } }]), hostile, expect.unreachable);
  expect(replay.extractor).toMatchObject({ qnhHpa: 990, watch: [0o112] });
  expect(replay.decoder.thresholdDb).toBe(1);
  expect([replay.source, replay.record, replay.output.csv, replay.server.host]).toEqual([
    'sim',
    undefined,
    undefined,
    '127.0.0.1',
  ]);
});

test('a recording whose settings cannot be read still opens, with a warning', () => {
  const warnings = [];
  const config = createConfig([]);
  expect(withSourceSettings(config, { decoder: { thresholdDb: 'high' } }, (line) => warnings.push(line))).toBe(config);
  expect(warnings).toEqual([expect.stringContaining('decoder.thresholdDb')]);
});
