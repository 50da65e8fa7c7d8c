import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fitParabola, lowPass, modulo, RunningMean } from '../../src/core/maths.js';

test('a remainder is never negative', () => {
  expect([-7, -5, 0, 7].map((value) => modulo(value, 5))).toEqual([3, 0, 0, 2]);
});

test('a running mean keeps its precision far from 0', () => {
  const running = new RunningMean();
  expect(running.standardError).toBe(0);
  for (const reading of [2, 4, 4, 4, 5, 5, 7, 9]) running.add(1e9 + reading);
  expect(running.mean).toBeCloseTo(1e9 + 5, 5);
  expect(running.deviation).toBeCloseTo(Math.sqrt(32 / 7), 5);
  expect(running.standardError).toBeCloseTo(Math.sqrt(32 / 7 / 8), 5);
});

test('a parabola is found from unevenly spaced points', () => {
  const x = [-2, -1.7, 0.1, 0.5, 3];
  const term = fc.integer({ min: -100, max: 100 });
  const property = fc.property(term, term, term, (a, b, c) => {
    const y = x.map((each) => a + b * each + c * each * each);
    expect(fitParabola(x, y)).toEqual([a, b, c].map((each) => expect.closeTo(each, 8)));
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  [0, 1],
  [0.25, 0.5],
  [0.45, 0],
])('a low-pass of half the band has, at %d cycles a sample, a gain of %d', (cycles, gain) => {
  const taps = Array.from({ length: 41 }, (_, at) => at - 20);
  const sum = taps.reduce((total, x) => total + lowPass(x, 0.5, 16) * Math.cos(2 * Math.PI * cycles * x), 0);
  expect(sum).toBeCloseTo(gain, 2);
});
