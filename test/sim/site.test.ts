import geographiclib from 'geographiclib-geodesic';
import { describe, expect, test } from 'vitest';
import { toFloatIq } from '../../src/core/stream.js';
import { scenarioSettings } from '../../src/sim/scenario.js';
import { SimAntenna } from '../../src/sim/site/antenna.js';
import { Flight } from '../../src/sim/site/flight.js';
import { populate } from '../../src/sim/traffic.js';
import { Truth } from '../../src/sim/truth.js';
import { leadingEdgesUs, play, scenario } from './scene.js';

const { WGS84 } = geographiclib.Geodesic;
const M_PER_US = 299.792458;
const AIRCRAFT = { code: '1234', rangeM: 50e3, azimuthDeg: 90, altitudeFt: 10_000, jitterUs: 0 };
const FIXED = { rotationS: 0, azimuthDeg: 90 };

const passesOf = (keys, durationS, covers = () => true) =>
  new Truth(populate(scenario(keys)), durationS, covers).passes(Infinity);

/** The straight distance between two places, from the geodesic between them. Good to 0.5 m over 200 km. */
function chordM([lat1, lon1, height1], [lat2, lon2, height2]) {
  const { s12, azi1 } = WGS84.Inverse(lat1, lon1, lat2, lon2);
  const w = 1 - 0.00669438 * Math.sin(((lat1 + lat2) * Math.PI) / 360) ** 2;
  const [normalM, meridianM] = [6_378_137 / w ** 0.5, (6_378_137 * (1 - 0.00669438)) / w ** 1.5];
  const north = Math.cos((azi1 * Math.PI) / 180) ** 2;
  const radiusM = 1 / (north / meridianM + (1 - north) / normalM);
  const [a, b] = [radiusM + height1, radiusM + height2];
  return Math.sqrt((a - b) ** 2 + 4 * a * b * Math.sin(s12 / radiusM / 2) ** 2);
}

/** Each reply with its interrogation's bearing and the range that a radar would read. */
function ranged({ replies, interrogations }) {
  return replies.map((reply) => {
    const { tS, azimuthDeg } = interrogations.findLast((each) => each.tS < reply.tS);
    return { ...reply, azimuthDeg, rangeM: (((reply.tS - tS) * 1e6 - 3) * M_PER_US) / 2 };
  });
}

describe('geometry', () => {
  test('passes agree with GeographicLib, for aircraft that turn and climb', () => {
    const passes = passesOf({ site: [52, -1, 100], traffic: { count: 30 } }, 60);
    expect(passes.length).toBeGreaterThanOrEqual(30 * 14);
    for (const { latitudeDeg, longitudeDeg, altitudeFt, rangeM, azimuthDeg, t } of passes) {
      expect(Math.abs(chordM([52, -1, 100], [latitudeDeg, longitudeDeg, altitudeFt * 0.3048]) - rangeM)).toBeLessThan(
        1,
      );
      for (const deg of [WGS84.Inverse(52, -1, latitudeDeg, longitudeDeg).azi1, 90 * t]) {
        expect(Math.abs(((azimuthDeg - deg + 36_180) % 360) - 180)).toBeLessThan(0.001);
      }
    }
  });

  test('an aircraft follows its changes', () => {
    const change = [
      { atS: 60, turnDegPerS: 3, code: '7700', ident: true },
      { atS: 120, turnDegPerS: 0, climbFpm: -1000 },
    ];
    const keys = { aircraft: [{ ...AIRCRAFT, speedKt: 360, climbFpm: 2000, levelFt: 11_000, change }] };
    const { aircraft, site } = scenario(keys);
    const flight = new Flight(aircraft[0], site);
    const flown = (tS) => ['eastM', 'northM'].map((axis) => flight.offsetAt(tS)[axis] - flight.offsetAt(0)[axis]);
    expect(flown(60)).toEqual([expect.closeTo(0, 1), expect.closeTo(11_112, 1)]);
    expect(flown(180)).toEqual([expect.closeTo((2 * 11_112) / Math.PI, 1), expect.closeTo(0, 1)]);
    expect([15, 100, 240].map((tS) => flight.panelAt(tS).altitudeFt)).toEqual([10_500, 11_000, 9000]);
    expect([flight.panelAt(59.9).code, flight.panelAt(130)]).toMatchObject([0o1234, { code: 0o7700, identAtS: 60 }]);
  });

  test('drawn traffic stays within its ranges for a day, has no emergency, and differs by seed', () => {
    const keys = scenario({ traffic: { count: 300, minRangeM: 20e3, maxRangeM: 100e3 } });
    for (const aircraft of populate(keys).aircraft) {
      const flight = new Flight(aircraft, keys.site);
      const rangesM = [0, 300, 1000, 86_400].map((tS) =>
        Math.hypot(flight.offsetAt(tS).eastM, flight.offsetAt(tS).northM),
      );
      expect(Math.min(...rangesM)).toBeGreaterThan(15e3);
      expect(Math.max(...rangesM)).toBeLessThan(105e3);
      expect([0o7500, 0o7600, 0o7700]).not.toContain(aircraft.code);
    }
    expect(populate(keys, 2).aircraft[0]).not.toEqual(populate(keys, 3).aircraft[0]);
  });

  test('no plot is owed out of cover, at the ends, or from a transponder that is off', () => {
    const aircraft = [
      AIRCRAFT,
      { ...AIRCRAFT, rangeM: 90e3 },
      { ...AIRCRAFT, silent: true },
      { ...AIRCRAFT, azimuthDeg: 1 },
    ];
    const passes = passesOf({ aircraft }, 3, ({ rangeM }) => rangeM < 60e3);
    expect(Object.fromEntries(passes.map(({ id, expected }) => [id, expected]))).toEqual({
      1: true,
      2: false,
      3: false,
      4: false,
    });
  });
});

describe('the antenna', () => {
  const antenna = new SimAntenna(scenario({ antenna: { rotationS: 0 } }).antenna);
  const db = (gain) => 20 * Math.log10(Math.abs(gain));

  test('meets 9.3.1.1.5.1 and 9.3.1.1.9', () => {
    const edge = antenna.towards(1.2, 0);
    expect(db(edge.sum)).toBeCloseTo(-3, 1);
    expect(db(edge.control / edge.sum)).toBeLessThan(-9);
    for (let deg = 4; deg < 356; deg += 0.1) {
      const { sum, control } = antenna.towards(deg, 0);
      expect(db(sum)).toBeLessThan(-24);
      expect(control).toBeGreaterThan(Math.abs(sum));
    }
  });

  test.each([-1.5, 0.4])('the samples of a reply %d° off the boresight give that angle by the table', (offDeg) => {
    const keys = {
      antenna: FIXED,
      receiver: { channels: ['sum', 'difference'] },
      aircraft: [{ ...AIRCRAFT, azimuthDeg: 90 + offDeg }],
    };
    const { plan, streams } = play(keys, 0.002, { keep: true });
    const [sum, difference] = ['sum', 'difference'].map((name) => toFloatIq(plan.streams[0], streams[0], name));
    const dot = (a, b) => a.reduce((total, value, at) => total + value * b[at], 0);
    const ratio = dot(difference, sum) / dot(sum, sum);
    const table = plan.streams[0].monopulse;
    const above = table.findIndex(([each]) => each > ratio);
    const [[r0, deg0], [r1, deg1]] = table.slice(above - 1);
    expect(deg0 + ((ratio - r0) * (deg1 - deg0)) / (r1 - r0)).toBeCloseTo(offDeg, 1);
  });
});

describe('replies', () => {
  test('arrive at the time and level that the range gives', () => {
    const keys = { antenna: FIXED, aircraft: [AIRCRAFT], receiver: { delayUs: 1.5 } };
    const { plan, streams, interrogations } = play(keys, 0.001, { rateHz: 20e6, keep: true });
    // 54 dBm, 27 dBi, 127.17 dB of free space at 1090 MHz, and -20 dBm for full scale.
    const amplitude = 10 ** ((54 + 27 - 127.17 + 20) / 20);
    const [f1Us] = leadingEdgesUs(toFloatIq(plan.streams[0], streams[0]), 20e6, amplitude / 2);
    expect(f1Us - interrogations[0].tS * 1e6).toBeCloseTo(100e3 / M_PER_US + 3 + 1.5, 2);
  });

  test('stop where the uplink falls below the MTL', () => {
    // 30 dBm less 1.9 dB, 27 dBi, and -73 dBm leave 128.1 dB, which is 59 km at 1030 MHz.
    const aircraft = [45e3, 85e3].map((rangeM) => ({ ...AIRCRAFT, rangeM }));
    const { replies } = play({ antenna: FIXED, transmitter: { powerDbw: 0 }, aircraft }, 0.1);
    expect(replies.map(({ id }) => id)).toEqual(Array(24).fill('1'));
  });

  const offBeam = (keys, options) => {
    const near = { antenna: { rotationS: 2, ...keys.antenna }, aircraft: [{ ...AIRCRAFT, rangeM: 8e3 }] };
    const replies = ranged(play({ ...keys, ...near }, 2, options));
    return replies.filter(({ azimuthDeg }) => Math.abs(azimuthDeg - 90) > 4).length / 470;
  };

  test('come through the side lobes unless P2 is on the control pattern', () => {
    expect(offBeam({})).toBe(0);
    expect(offBeam({}, { interrogator: { i2sls: true } })).toBe(0);
    expect(offBeam({ antenna: { controlConnected: false } })).toBeGreaterThan(0.7);
    expect(offBeam({ transmitter: { channels: 1 } })).toBeGreaterThan(0.7);
  });

  // A wall 1 km to the north turns the beam to the east, where the aircraft is too far to hear side lobes.
  const wall = { rangeM: 1000, azimuthDeg: 0, facingDeg: 135, lossDb: 6 };
  const byWall = { antenna: { rotationS: 0, sideLobesDb: -50 }, reflector: [wall] };
  const east = { ...AIRCRAFT, rangeM: Math.hypot(50e3, 1000), azimuthDeg: 90 - Math.atan(1 / 50) * (180 / Math.PI) };

  test("come off a wall, from the wall's bearing and further away", () => {
    const ghosts = ranged(play({ ...byWall, aircraft: [east] }, 0.05)).filter(({ reflected }) => reflected);
    expect(ghosts).toHaveLength(12);
    expect(ghosts[0].rangeM).toBeCloseTo(51e3, -1);
    expect(play({ ...byWall, aircraft: [{ ...east, azimuthDeg: 110 }] }, 0.05).replies).toEqual([]);
  });

  test('off a wall are suppressed by I²SLS', () => {
    const keys = { ...byWall, aircraft: [east] };
    expect(play(keys, 0.05, { interrogator: { i2sls: true } }).replies).toEqual([]);
  });

  test('fruit comes at its rate, at random times', () => {
    const { replies } = play({ antenna: { omni: true }, interference: { fruitPerS: 10_000 } }, 0.5);
    const close = replies.slice(1).filter(({ tS }, at) => tS - replies[at].tS < 100e-6);
    expect(Math.abs(replies.length - 5000)).toBeLessThan(250);
    expect(close.length / replies.length).toBeCloseTo(1 - 1 / Math.E, 1);
  });
});

describe('a listening station', () => {
  const radar = { rangeM: 20e3, azimuthDeg: 0, prf: 400, staggerUs: [0, 100], antenna: { omni: true, gainDb: 20 } };
  const listening = { listening: true, site: [60, 10, 0], antenna: { omni: true }, aircraft: [AIRCRAFT] };
  const overhear = (changes, durationS) => {
    const keys = { ...listening, radar: [{ ...radar, ...changes }] };
    const played = play(keys, durationS, { uplink: true, rateHz: 8e6, keep: true });
    const uplink = toFloatIq(played.plan.streams[1], played.streams[1]);
    const peak = uplink.reduce(
      (most, _, at) => (at % 2 ? most : Math.max(most, Math.hypot(uplink[at], uplink[at + 1]))),
      0,
    );
    return { ...played, keys, edgesUs: leadingEdgesUs(uplink, 8e6, peak / 2.2) };
  };

  test("hears the radar's schedule, and each reply after the bistatic delay", () => {
    const { edgesUs, replies, interrogations, keys } = overhear({}, 0.012);
    const p3Us = edgesUs[1];
    expect(edgesUs.slice(0, 6).map((us) => us - p3Us)).toEqual(
      [-8, 0, 2429, 2450, 4992, 5000].map((us) => expect.closeTo(us, 1)),
    );
    const place = scenarioSettings(scenario(keys)).radar.split(',').map(Number);
    const { latitudeDeg, longitudeDeg, rangeM, azimuthDeg } = passesOf(keys, 1)[0];
    const outM = chordM(place, [latitudeDeg, longitudeDeg, 3048]);
    expect(replies[0].tS * 1e6 - p3Us).toBeCloseTo((outM + 50e3 - 20e3) / M_PER_US + 3, 1);
    expect(rangeM).toBeCloseTo(outM, 0);
    expect(azimuthDeg).toBeCloseTo(WGS84.Inverse(place[0], place[1], latitudeDeg, longitudeDeg).azi1, 3);
    expect(interrogations).toEqual([]);
  });

  test("a radar's bearings are from its own north", () => {
    const keys = { ...listening, radar: [{ ...radar, rangeM: 100e3, azimuthDeg: 270 }] };
    const [latitude, longitude] = scenarioSettings(scenario(keys)).radar.split(',').map(Number);
    const { latitudeDeg, longitudeDeg, azimuthDeg } = passesOf(keys, 1)[0];
    expect(azimuthDeg).toBeCloseTo(WGS84.Inverse(latitude, longitude, latitudeDeg, longitudeDeg).azi1, 3);
    expect(azimuthDeg).toBeLessThan(89);
  });

  test('P4 follows P3, and is answered; Mode S is not', () => {
    const intermode = overhear({ p4: 'long' }, 0.004);
    expect(intermode.edgesUs[2] - intermode.edgesUs[1]).toBeCloseTo(2, 1);
    expect(intermode.replies).not.toEqual([]);
    const { edgesUs, replies } = overhear({ prf: 0, modeSPerS: 500 }, 0.02);
    expect([edgesUs[1] - edgesUs[0], edgesUs[2] - edgesUs[0]]).toEqual([expect.closeTo(2, 1), expect.closeTo(3.5, 1)]);
    expect(replies).toEqual([]);
  });
});

test('the samples, the log and the truth are the same for any size of block', () => {
  const keys = {
    receiver: { channels: ['sum', 'difference', 'control'], format: 'cf32_le', bandwidthHz: 1e6 },
    antenna: { rotationS: 0.05, beamwidthDeg: 30 },
    traffic: { count: 20, maxRangeM: 60e3 },
    aircraft: [{ ...AIRCRAFT, rangeM: 10, altitudeFt: 100, delayUs: 0.5, randomRepliesPerS: 2000 }],
    reflector: [{ rangeM: 500, azimuthDeg: 0, facingDeg: 170, widthM: 2000 }],
    radar: [{ rangeM: 100, azimuthDeg: 10, prf: 900, modeSPerS: 500, antenna: { omni: true } }],
    interference: { fruitPerS: 5000, modeSPerS: 1000, dmePerS: 3000 },
  };
  const [whole, ...cut] = [65_536, 997, 3].map((blockSamples) =>
    play(keys, 0.02, { blockSamples, uplink: true, keep: true }),
  );
  expect(whole.replies.length).toBeGreaterThan(200);
  for (const { streams, replies, interrogations } of cut) {
    expect([replies, interrogations]).toEqual([whole.replies, whole.interrogations]);
    expect(streams.map((bytes, stream) => bytes.equals(whole.streams[stream]))).toEqual([true, true]);
  }
});
