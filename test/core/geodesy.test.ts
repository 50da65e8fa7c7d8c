import fc from 'fast-check';
import geographiclib from 'geographiclib-geodesic';
import { expect, test } from 'vitest';
import { LocalFrame } from '../../src/core/geodesy.js';
import { signedDeg } from '../../src/core/maths.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const origins = fc.record({
  latitudeDeg: between(-89, 89),
  longitudeDeg: between(-180, 180),
  heightM: between(0, 3000),
});

test('the pole lies one semi-minor axis north of the equator, and one semi-major axis down', () => {
  const frame = new LocalFrame({ latitudeDeg: 0, longitudeDeg: 0, heightM: 0 });
  const { eastM, northM, upM } = frame.toOffset({ latitudeDeg: 90, longitudeDeg: 0, heightM: 0 });
  expect(eastM).toBeCloseTo(0, 3);
  expect(northM).toBeCloseTo(6_356_752.3142, 3);
  expect(upM).toBeCloseTo(-6_378_137, 3);
});

test('a sight along the ground agrees with GeographicLib', () => {
  const agrees = fc.property(origins, between(0, 360), between(100, 10_000), (origin, azimuthDeg, distanceM) => {
    const far = geographiclib.Geodesic.WGS84.Direct(origin.latitudeDeg, origin.longitudeDeg, azimuthDeg, distanceM);
    const frame = new LocalFrame({ ...origin, heightM: 0 });
    const sight = frame.sight({ latitudeDeg: far.lat2, longitudeDeg: far.lon2, heightM: 0 });
    expect(sight.rangeM).toBeCloseTo(distanceM, 2);
    expect(signedDeg(sight.azimuthDeg - azimuthDeg)).toBeCloseTo(0, 5);
  });
  fc.assert(agrees, { seed: 1 });
});

test('a located place is seen at its range, azimuth and height', () => {
  const sights = [between(20e3, 450e3), between(0, 360), between(0, 15e3)];
  const returns = fc.property(origins, ...sights, (origin, rangeM, azimuthDeg, heightM) => {
    const frame = new LocalFrame(origin);
    const place = frame.locate(rangeM, azimuthDeg, heightM);
    expect(frame.sight(place).rangeM).toBeCloseTo(rangeM, 2);
    expect(signedDeg(frame.sight(place).azimuthDeg - azimuthDeg)).toBeCloseTo(0, 5);
    expect(place.heightM).toBeCloseTo(heightM, 0);
  });
  fc.assert(returns, { seed: 1 });
});

test('a range too short for the height is overhead', () => {
  const place = new LocalFrame({ latitudeDeg: 14.5, longitudeDeg: 121, heightM: 0 }).locate(900, 70, 1000);
  expect([place.latitudeDeg, place.longitudeDeg]).toEqual([expect.closeTo(14.5, 7), expect.closeTo(121, 7)]);
});
