import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseQuantity, UNITS } from '../../src/text/quantity.js';

// biome-ignore format: a list
test.each([
  '2400000', '2.4e6', '2.4M', '2400k', '2.4 MS/s', '2.4msps', ' 2.4 MHz ', '2,400,000', '2 400 000', '2_400_000', '2,4M', '+2.4E+06',
])('%j is 2.4 MS/s', (text) => {
  expect(parseQuantity(text, UNITS.hz)).toBe(2_400_000);
});

test.each(['', 'fast', '2.4 dB', '2,400k', '1.2.3', '1e999', 'NaN', '0x10', '2constructor'])(
  '%j is refused',
  (text) => {
    expect(parseQuantity(text, UNITS.hz)).toBeNull();
  },
);

test('other units convert to the base one', () => {
  expect(parseQuantity('−12 dB', UNITS.db)).toBe(-12);
  expect(parseQuantity('100 NM', UNITS.m)).toBe(185_200);
  expect(parseQuantity('450ns', UNITS.us)).toBe(0.45);
  expect(parseQuantity('2 min', UNITS.s)).toBe(120);
  expect(parseQuantity('29.92 inHg', UNITS.hpa)).toBeCloseTo(1013.2, 1);
});

test('a whole number of hertz typed in mega comes back exactly', () => {
  const exact = (hz) => parseQuantity(`${(hz / 1e6).toFixed(6)}M`, UNITS.hz) === hz;
  fc.assert(fc.property(fc.integer({ min: 1, max: 2e9 }), exact), { seed: 1 });
});
