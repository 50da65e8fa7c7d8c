import fc from 'fast-check';
import { expect, test } from 'vitest';
import { between, eventRate, percentage, plusMinus } from '../../src/bench/estimate.js';
import { judge, verdictOf } from '../../src/bench/verdict.js';

const limit = { clause: '1', min: 10, max: 20 };
const spec = { id: 'x.y', unit: 'dB', limit };

test.each([
  [plusMinus(15, 5), 'pass'],
  [plusMinus(19.5, 1), 'inconclusive'],
  [plusMinus(20.5, 1), 'inconclusive'],
  [plusMinus(21.5, 1), 'fail'],
  [plusMinus(8, 1), 'fail'],
  [between(12, Infinity), 'inconclusive'],
  [between(21, Infinity), 'fail'],
])('%o is judged %s', (estimate, verdict) => {
  expect(verdictOf(estimate, limit)).toBe(verdict);
});

test('a check reports its worst reading', () => {
  const readings = [15, 11, 16].map((value) => ({ estimate: plusMinus(value, 0.5), label: `at ${value}` }));
  expect(judge(spec, readings, '')).toMatchObject({ value: 11, verdict: 'pass', reason: 'at 11' });
  const doubtful = { estimate: plusMinus(15, 9), mode: 'C' };
  expect(judge(spec, [...readings, doubtful], 'try harder')).toMatchObject({
    mode: 'C',
    reason: expect.stringContaining('try harder'),
  });
});

test('a verdict agrees with the value and the uncertainty that are reported', () => {
  const hundredths = (max) => fc.integer({ min: 0, max: 100 * max }).map((count) => count / 100);
  const agrees = (value, below, above) => {
    const check = judge(spec, [{ estimate: { value, low: value - below, high: value + above } }], '');
    const inside = check.value - check.uncertainty >= 10 - 1e-6 && check.value + check.uncertainty <= 20 + 1e-6;
    expect(check.verdict === 'pass').toBe(inside);
  };
  fc.assert(fc.property(hundredths(30), hundredths(4), hundredths(4), agrees), { seed: 8 });
});

test.each([60, 200, 576])(
  'the span of a share out of %i holds the truth 95 %% of the time, by the binomial law',
  (trials) => {
    for (const share of [0.01, 0.05, 0.5, 0.88, 0.9, 0.97]) {
      let [chance, covered] = [1, 0];
      for (let hits = 0, logChoose = 0; hits <= trials; logChoose += Math.log((trials - hits) / ++hits)) {
        chance = Math.exp(logChoose + hits * Math.log(share) + (trials - hits) * Math.log(1 - share));
        const { low, high } = percentage(hits, trials);
        if (low <= 100 * share && 100 * share <= high) covered += chance;
      }
      expect(covered).toBeGreaterThan(0.95);
    }
  },
);

test('no random reply in a second is surely under 30 a second, and 25 is not', () => {
  expect(eventRate(0, 1).high).toBeLessThan(30);
  expect(eventRate(25, 1).high).toBeGreaterThan(30);
});
