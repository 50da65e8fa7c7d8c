import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toFloatIq } from '../../src/core/stream.js';
import { amplitudeAtSnr, Renderer } from '../../src/sim/air/renderer.js';
import { dmePulses, modeSPulses, modeSShape, plainPulse, replyPulses } from '../../src/sim/air/signals.js';
import { Random } from '../../src/sim/random.js';
import { leadingEdgesUs } from './scene.js';

const SHAPE = { widthUs: 0.45, riseUs: 0.08, decayUs: 0.16, carrierHz: 1090e6 };
const QUIET = { rateHz: 20e6, centreHz: 1090e6, bandwidthHz: 17e6, format: 'cf32_le', channelCount: 1, noisePower: 0 };

function render(changes, signals, samples, firstSample = 0) {
  const settings = { ...QUIET, seed: 1, ...changes };
  const renderer = new Renderer(settings, firstSample);
  for (const signal of signals) renderer.add({ gains: [0.5, 0], ...signal });
  return toFloatIq({ format: settings.format, channels: ['sum'] }, renderer.render(samples));
}

/** One sample of the pulse, by plain numerical convolution with the documented filter. */
function convolved(tUs, { widthUs, riseUs, decayUs, carrierHz }, bandwidthMhz) {
  const reachUs = 4 / bandwidthMhz;
  let [i, q, gain] = [0, 0, 0];
  for (let lagUs = -reachUs + 1e-7; lagUs < reachUs; lagUs += 0.001) {
    const x = Math.PI * bandwidthMhz * lagUs;
    const tap = (Math.sin(x) / x) * Math.cos(x / 8) ** 2;
    const us = tUs - lagUs;
    const height = Math.max(0, Math.min(1, 0.5 + (0.8 * us) / riseUs, 0.5 + (0.8 * (widthUs - us)) / decayUs));
    i += tap * height * Math.cos(2 * Math.PI * (carrierHz / 1e6 - 1090) * us);
    q += tap * height * Math.sin(2 * Math.PI * (carrierHz / 1e6 - 1090) * us);
    gain += tap;
  }
  return [i / gain, q / gain];
}

test.each([
  [2.4, 0],
  [2.4, 0.9],
  [2.4, -3],
  [8, 3],
  [20, -1.5],
])('a pulse at %d MS/s, %d MHz off, is the trapezoid through the filter', (mhz, offMhz) => {
  const shape = { ...SHAPE, carrierHz: 1090e6 + offMhz * 1e6 };
  const signal = { tS: 5.123e-6, pulses: [plainPulse(0, shape)] };
  const iq = render({ rateHz: mhz * 1e6, bandwidthHz: 0.85e6 * mhz }, [signal], Math.floor(10 * mhz));
  for (let n = 0; n < iq.length / 2; n++) {
    const [i, q] = convolved(n / mhz - 5.123, shape, 0.85 * mhz);
    expect(Math.hypot(2 * iq[2 * n] - i, 2 * iq[2 * n + 1] - q)).toBeLessThan(0.004);
  }
});

test.each([0, 20e6 * 86_400])('a reply has its pulses where 9.3.1.1.6.2 puts them, from sample %d', (first) => {
  const pulses = replyPulses(0o4201, { ...SHAPE, carrierHz: 1091e6 }, { spi: true });
  const edgesUs = leadingEdgesUs(render({}, [{ tS: first / 20e6 + 2e-6, pulses }], 800, first), 20e6, 0.25);
  expect(edgesUs).toEqual([0, 8.7, 13.05, 14.5, 20.3, 24.65].map((us) => expect.closeTo(2 + us, 2)));
});

test('Mode S has its preamble and one chip a bit, and DME its pair', () => {
  const pulses = modeSPulses(new Random(3), modeSShape(1090e6));
  const iq = render({}, [{ tS: 1e-6, pulses }], 2600);
  const on = (us) => iq[2 * Math.round(20 * (1.25 + us))] > 0.25;
  expect(Array.from({ length: 16 }, (_, chip) => Number(on(chip / 2))).join('')).toBe('1010000101000000');
  const bits = Array.from({ length: 120 }, (_, bit) => on(8 + bit) !== on(8.5 + bit)).filter(Boolean).length;
  expect(bits).toBe(on(8) ? 112 : 56);
  const pair = render({}, [{ tS: 5e-6, pulses: dmePulses(1091e6) }], 600);
  expect(leadingEdgesUs(pair, 20e6, 0.25)).toEqual([expect.closeTo(5, 1), expect.closeTo(17, 1)]);
});

test.each(['cu8', 'ci8', 'ci16_le', 'cf32_le'])('%s noise is white and Gaussian, with its power and DC', (format) => {
  const iq = render({ format, noisePower: 0.01, dc: 0.1 }, [], 65_536);
  const mean = (each) => iq.reduce((sum, value, at) => sum + each(value - 0.1 / Math.SQRT2, at), 0) / iq.length;
  expect(Math.abs(mean((value) => value))).toBeLessThan(0.001);
  expect(mean((value) => value ** 2) / 0.005).toBeCloseTo(1, 1);
  expect(mean((value) => value ** 4) / 0.005 ** 2).toBeCloseTo(3, 0);
  for (const lag of [1, 2, 480]) {
    expect(Math.abs(mean((value, at) => value * iq[(at + lag) % iq.length]) / 0.005)).toBeLessThan(0.015);
  }
});

test('E/N0 is pulse power over noise power, times 0.45 µs, times the rate', () => {
  expect(amplitudeAtSnr(20, { noisePower: 1e-4, rateHz: 8e6 }) ** 2 / 1e-4).toBeCloseTo(100 / 3.6, 6);
});

test.each(['cu8', 'ci8', 'ci16_le', 'cf32_le'])('%s clips and does not wrap', (format) => {
  const iq = render({ format }, [{ tS: 1e-6, pulses: [plainPulse(0, SHAPE)], gains: [5, -5] }], 60);
  expect([iq[48], iq[49]]).toEqual([expect.closeTo(1, 1), -1]);
});

test('any cut into blocks, and any order of adding, give the same bytes', () => {
  const settings = { ...QUIET, rateHz: 2.4e6, bandwidthHz: 2e6, channelCount: 2, noisePower: 1e-4, seed: 5 };
  const random = new Random(1);
  const signals = Array.from({ length: 60 }, (_, code) => ({
    tS: random.between(0, 1e-3),
    pulses: replyPulses(code * 67, SHAPE, { incoherent: random }),
    gains: [0.1, 0.02, -0.05, 0.03],
  }));
  const bytesOf = (order, cuts) => {
    const renderer = new Renderer(settings);
    for (const signal of order) renderer.add(signal);
    const pieces = [];
    for (let at = 0; renderer.position < 2500; at++) {
      pieces.push(Buffer.from(renderer.render(Math.min(cuts[at % cuts.length], 2500 - renderer.position))));
    }
    return Buffer.concat(pieces);
  };
  const whole = bytesOf(signals, [2500]);
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 }), (cuts) =>
    bytesOf(signals.toReversed(), cuts).equals(whole),
  );
  fc.assert(property, { seed: 1, numRuns: 10, examples: [[[1]]] });
});
