// Listening only, from samples to events, as a user runs it.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ofType, scratch, ssr, ssrEvents } from '../support/ssr.js';
import { offDeg } from './air.js';

// The antennas turn fast and have wide beams, so that a short recording holds several turns.
const THREE_RADARS = `
durationS = 5
listening = true
receiver = { rateHz = "2.4M", format = "ci8", fullScaleDbm = -50, noiseFigureDb = 4 }
antenna = { omni = true }
interference = { fruitPerS = 200, modeSPerS = 50 }
aircraft = [
  { code = "1001", rangeM = "60 km", azimuthDeg = 100, altitudeFt = 12000 },
  { code = "2405", rangeM = "90 km", azimuthDeg = 200, altitudeFt = 31000 },
  { code = "7700", rangeM = "45 km", azimuthDeg = 320, altitudeFt = 8000 },
]
radar = [
  { rangeM = "9 km", azimuthDeg = 40, prf = 320, staggerUs = [0, 60, -45], siteLossDb = 42, antenna = { rotationS = 1.5, beamwidthDeg = 8, azimuthDeg = 180 } },
  { rangeM = "20 km", azimuthDeg = 150, prf = 410, staggerUs = [0, 35, 80, -20], p4 = "short", modeSPerS = 100, siteLossDb = 26, antenna = { rotationS = 1.9, beamwidthDeg = 6, azimuthDeg = 280 } },
  { rangeM = "30 km", azimuthDeg = 270, prf = 265, interlace = "AAC", siteLossDb = 36, antenna = { rotationS = 2.2, beamwidthDeg = 7, azimuthDeg = 30 } },
  { rangeM = "15 km", azimuthDeg = 10, altitudeFt = 9000, prf = 23, interlace = "C", p4 = "short", modeSPerS = 5, siteLossDb = 10, antenna = { omni = true } },
  { rangeM = "40 km", azimuthDeg = 230, altitudeFt = 24000, prf = 83, interlace = "C", p4 = "short", siteLossDb = 5, antenna = { omni = true } },
]
`;

test('of three simulated radars, each is described and the chosen one is plotted from', () => {
  const path = scratch();
  writeFileSync(path('three.toml'), THREE_RADARS);
  writeFileSync(path('choice.toml'), '[passive]\nprf = 320\n');
  expect(ssr(['simulate', path('three.toml'), '--out', path('sky')]).status).toBe(0);
  const sources = [path('sky.sigmf-meta'), '--uplink', path('sky-uplink.sigmf-meta')];
  const events = ssrEvents([
    'decode',
    ...sources,
    '--config',
    path('choice.toml'),
    '--types',
    'interrogator,plot,alert',
  ]);

  const radars = [...new Map(ofType('interrogator', events).map((radar) => [radar.id, radar])).values()];
  const near = (value) => expect.closeTo(value, 1);
  expect(radars.sort((a, b) => a.prf - b.prf)).toMatchObject([
    { prf: near(265), interlace: 'AAC', rotationS: near(2.2), beamwidthDeg: expect.closeTo(7, 0) },
    { prf: near(320), interlace: 'AC', rotationS: near(1.5), beamwidthDeg: expect.closeTo(8, 0) },
    { prf: near(410), interlace: 'AC', rotationS: near(1.9), beamwidthDeg: expect.closeTo(6, 0) },
  ]);

  // Where the scenario puts each aircraft and the radar, on a flat earth.
  const place = (rangeM, deg) => [Math.sin, Math.cos].map((part) => rangeM * part((deg * Math.PI) / 180));
  const truth = { 1001: place(60e3, 100), 2405: place(90e3, 200), 7700: place(45e3, 320) };
  const plots = ofType('plot', events);
  expect(plots.length).toBeGreaterThanOrEqual(9);
  for (const { code, rangeM, azimuthDeg } of plots) {
    const [eastM, northM] = truth[code].map((metres, axis) => metres - place(9e3, 40)[axis]);
    expect(Math.abs(rangeM - Math.hypot(eastM, northM))).toBeLessThan(600);
    expect(Math.abs(offDeg(azimuthDeg, (Math.atan2(eastM, northM) * 180) / Math.PI))).toBeLessThan(1.5);
  }
  expect(ofType('alert', events)).toEqual([expect.objectContaining({ kind: 'emergency', code: '7700' })]);
}, 120_000);

test("a saved log of overheard interrogations is not read as the station's own", () => {
  const path = scratch();
  ssr(['simulate', 'listening', '--duration', '0.6', '--out', path('sky')]);
  const overheard = ssr(['decode', path('sky-uplink.sigmf-meta'), '--json', '--types', 'interrogation']).stdout;
  expect(overheard).toContain('"own":false');
  writeFileSync(path('sky.interrogations.jsonl'), overheard);
  const types = new Set(
    ssrEvents(['decode', path('sky.sigmf-meta'), '--types', 'plot,contact']).map(({ type }) => type),
  );
  expect([...types]).toEqual(['contact']);
}, 60_000);

test("this station's own waveform passes the audit, and one with too strong a P2 fails it", () => {
  const path = scratch();
  const audit = (p2Db) => {
    const base = path(`p2${p2Db}`);
    ssr(['waveform', '--mode', 'A', '--rate', '20M', `--p2=${p2Db}`, '--out', base]);
    return ssr(['measure', `${base}.sigmf-meta`, '--report', `${base}.html`]);
  };
  const sound = audit(-12);
  expect([sound.status, sound.stdout]).toEqual([0, expect.stringMatching(/9 passed, 3 not measured/)]);
  expect(readFileSync(path('p2-12.html'), 'utf8')).toContain('Pulse shape');
  const strong = audit(-6);
  expect([strong.status, strong.stdout]).toEqual([1, expect.stringMatching(/p2-level +-6\.0.*FAIL/)]);
}, 60_000);
