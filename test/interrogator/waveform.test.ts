import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkPorts, renderWaveform } from '../../src/interrogator/waveform.js';
import { runs } from './fake-transmitter.js';

const FINE = 16;

/** The envelope after an ideal interpolator, as in a USRP. */
function interpolated(iq) {
  const loud = Array.from({ length: iq.length / 2 }, (_, n) => n).filter((n) => iq[2 * n] || iq[2 * n + 1]);
  return Array.from({ length: (FINE * iq.length) / 2 }, (_, k) => {
    let [i, q] = [0, 0];
    for (const n of loud) {
      const x = Math.PI * (k / FINE - n);
      const weight = x === 0 ? 1 : (Math.sin(x) / x) * Math.exp(-((x / 80) ** 2));
      i += weight * iq[2 * n];
      q += weight * iq[2 * n + 1];
    }
    return Math.hypot(i, q);
  });
}

/** The envelope of held samples after a third-order Butterworth filter as wide as the rate, as in a HackRF. */
function heldAndFiltered(iq) {
  const substeps = 20;
  const dt = Math.PI / FINE / substeps;
  const [i, q] = [0, 1].map((part) => {
    let [y, slope, bend] = [0, 0, 0];
    return Array.from({ length: (FINE * iq.length) / 2 }, (_, k) => {
      for (let step = 0; step < substeps; step++) {
        bend += dt * (iq[2 * Math.floor(k / FINE) + part] - y - 2 * slope - 2 * bend);
        slope += dt * bend;
        y += dt * slope;
      }
      return y;
    });
  });
  return i.map((value, k) => Math.hypot(value, q[k]));
}

function measure(envelope, rateHz, middleUs) {
  const perUs = (FINE * rateHz) / 1e6;
  const middle = Math.round(middleUs * perUs);
  const flat = envelope.slice(Math.round(middle - 0.2 * perUs), Math.round(middle + 0.2 * perUs));
  const top = flat.reduce((sum, value) => sum + value) / flat.length;
  const crossingUs = (share, step) => {
    // From the outside in, as an oscilloscope does, so that ringing on the top is not taken for the edge.
    let k = Math.round(middle + step * 0.7 * perUs);
    while (envelope[k] < share * top) k -= step;
    return (k + (step * (envelope[k] - share * top)) / (envelope[k] - envelope[k + step])) / perUs;
  };
  return {
    db: 20 * Math.log10(top),
    atUs: crossingUs(0.5, -1),
    widthUs: crossingUs(0.5, 1) - crossingUs(0.5, -1),
    riseUs: crossingUs(0.9, -1) - crossingUs(0.1, -1),
    decayUs: crossingUs(0.1, 1) - crossingUs(0.9, 1),
  };
}

function expectWithin(value, min, max) {
  expect(value).toBeGreaterThanOrEqual(min);
  expect(value).toBeLessThanOrEqual(max);
}

function expectLawful(mode, rateHz, offsetHz, radio) {
  const { channels, p3Sample } = renderWaveform({ mode, p2Db: -12 }, { rateHz, channels: 1, offsetHz });
  const envelope = radio(channels[0]);
  const [p1, p2, p3] = runs(channels[0], rateHz).map(({ atUs }) => measure(envelope, rateHz, atUs + 0.45));
  expectWithin(p3.atUs - p1.atUs - (mode === 'A' ? 8 : 21), -0.06, 0.06);
  expectWithin(p2.atUs - p1.atUs, 1.94, 2.06);
  expectWithin(p2.db - p1.db, -12.2, -11.8);
  expectWithin(p3.db - p1.db, -0.1, 0.1);
  for (const { widthUs, riseUs, decayUs } of [p1, p2, p3]) {
    expectWithin(widthUs, 0.74, 0.86);
    expectWithin(riseUs, 0.05, 0.1);
    expectWithin(decayUs, 0.05, 0.2);
  }
  expect(Math.max(...envelope)).toBeLessThan(1);
  return p3.atUs - (p3Sample * 1e6) / rateHz;
}

const mode = fc.constantFrom('A', 'C');
const rate = (min) => fc.integer({ min, max: 6144 }).map((tens) => tens * 1e4);
const EDGE_RATES_HZ = [10e6, 12.5e6, 15.99e6, 16e6, 20e6, 61.44e6];

describe('the pulses meet 9.3.1.1.4', () => {
  test('after ideal interpolation at any rate that is accepted, with P3 where it is said to be', () => {
    const property = fc.property(mode, rate(1000), (each, rateHz) => {
      expectWithin(expectLawful(each, rateHz, 0, interpolated), -0.006, 0.006);
    });
    fc.assert(property, { seed: 1, numRuns: 16, examples: EDGE_RATES_HZ.map((rateHz) => ['A', rateHz]) });
  });

  test.each(EDGE_RATES_HZ)('held and filtered at %d S/s', (rateHz) => {
    expectLawful('C', rateHz, 0, heldAndFiltered);
  });

  test.each([
    [16e6, 2.4e6],
    [20e6, 3e6],
    [20e6, -3e6],
    [40e6, 6e6],
  ])('at %d S/s with the carrier %d Hz off the centre', (rateHz, offsetHz) => {
    expectLawful('A', rateHz, offsetHz, interpolated);
    const { channels, p3Sample } = renderWaveform({ mode: 'A', p2Db: -12 }, { rateHz, channels: 1, offsetHz });
    const [i0, q0, i1, q1] = channels[0].subarray(2 * (p3Sample + 5));
    expect((Math.atan2(q1 * i0 - i1 * q0, i1 * i0 + q1 * q0) * rateHz) / (2 * Math.PI)).toBeCloseTo(offsetHz, -2);
  });
});

test.each([
  [undefined, [0, 2, 8], []],
  ['p2', [0, 8], [2]],
  ['p1-p2', [0, 8], [0, 2]],
])('control %s puts each pulse on its port', (control, onSum, onControl) => {
  const { channels } = renderWaveform({ mode: 'A', p2Db: 0, control }, { rateHz: 20e6, channels: 2, offsetHz: 0 });
  const timesUs = channels.map((iq) => runs(iq, 20e6).map(({ atUs }) => atUs - 6));
  expect(timesUs).toEqual([onSum, onControl]);
});

test('a test stimulus can lead with a pair, omit P2 and move P3', () => {
  const pattern = { mode: 'A', p2Db: null, levelDb: -40, leadPairUs: 30, spacingUs: 9.02 };
  const { channels, spacingUs } = renderWaveform(pattern, { rateHz: 20e6, channels: 1, offsetHz: 0 });
  const pulses = runs(channels[0], 20e6);
  expect(pulses.map(({ atUs }) => atUs - 6)).toEqual([0, 2, 30, 39]);
  expect(spacingUs).toBe(9);
  for (const { peak } of pulses) expect(peak).toBeCloseTo(0.008, 6);
});

test.each([
  [8e6, 0, /9\.3\.1\.1\.4\.6.*--tx-rate/],
  [100e6, 0, /--tx-rate/],
  [Number.NaN, 0, /--tx-rate/],
  [10e6, 1e6, /1 MHz from 1030 MHz/],
  [20e6, 60e6, /60 MHz from 1030 MHz/],
])('%d S/s and an offset of %d Hz are refused', (rateHz, offsetHz, message) => {
  expect(() => checkPorts({ rateHz, channels: 1, offsetHz })).toThrow(message);
});
