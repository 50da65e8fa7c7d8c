import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { altitudeToCode, codeToAltitudeFt } from '../../src/standard/altitude.js';
import { codeMeaning, formatCode, parseCode, pulseSlots, SLOT_US } from '../../src/standard/codes.js';
import { offAir } from '../support/needs.js';

const ALL_CODES = Array.from({ length: 4096 }, (_, code) => code);
const pulseTimesUs = (...reply) => pulseSlots(...reply).map((slot) => Number((slot * SLOT_US).toFixed(2)));

describe('codes', () => {
  // biome-ignore format: the table of 9.3.1.1.6.2
  test.each([
    ['0010', 1.45], ['1000', 2.9], ['0020', 4.35], ['2000', 5.8], ['0040', 7.25], ['4000', 8.7],
    ['0100', 11.6], ['0001', 13.05], ['0200', 14.5], ['0002', 15.95], ['0400', 17.4], ['0004', 18.85],
  ])('%s has its one pulse at %f µs', (code, us) => {
    expect(pulseTimesUs(parseCode(code))).toEqual([0, us, 20.3]);
  });

  test('X stands at 10.15 µs, and SPI 4.35 µs after F2', () => {
    expect(pulseTimesUs(0, true, true)).toEqual([0, 10.15, 20.3, 24.65]);
  });

  test('all 4,096 have a name and a pulse train of their own', () => {
    expect(ALL_CODES.map(formatCode).map(parseCode)).toEqual(ALL_CODES);
    expect(new Set(ALL_CODES.map((code) => pulseSlots(code).join())).size).toBe(4096);
  });

  test.each(['', '8000', '12345', '7x00', '-1'])('%j is no code', (text) => {
    expect(parseCode(text)).toBeNull();
  });

  test('the reserved codes of 9.2.1.4 have their meanings', () => {
    expect([0o7700, 0o7600, 0o7500, 0o2000, 0o1234].map(codeMeaning)).toEqual([
      'emergency',
      'radio failure',
      'unlawful interference',
      'no ATC instruction',
      null,
    ]);
  });
});

describe('Gillham altitude', () => {
  // biome-ignore format: a table
  test.each([
    [-1200, '0040'], [-1000, '0020'], [0, '0620'], [100, '0630'], [10_000, '6520'], [35_000, '5124'], [126_700, '0042'],
  ])('%i ft is %s', (feet, code) => {
    expect(formatCode(altitudeToCode(feet))).toBe(code);
    expect(codeToAltitudeFt(parseCode(code))).toBe(feet);
  });

  test('each step of 100 ft changes exactly one pulse', () => {
    for (let feet = -1200; feet < 126_700; feet += 100) {
      expect((altitudeToCode(feet) ^ altitudeToCode(feet + 100)).toString(2)).toMatch(/^10*$/);
    }
  });

  test('a code with D1, or with C bits 000, 101 or 111, is no altitude', () => {
    const none = (code) => (code & 1) === 1 || [0, 5, 7].includes((code >> 3) & 7);
    expect(ALL_CODES.filter((code) => codeToAltitudeFt(code) === null)).toEqual(ALL_CODES.filter(none));
  });

  test.each([-1300, 126_800, Number.NaN])('%f ft has no code', (feet) => {
    expect(altitudeToCode(feet)).toBeNull();
  });

  test("every code agrees with dump1090's table", (context) => {
    const rows = readFileSync(offAir(context, 'gillham.csv'), 'utf8').trim().split('\n').slice(1);
    expect(ALL_CODES.map((code) => `${formatCode(code)},${codeToAltitudeFt(code) ?? ''}`)).toEqual(rows);
  });
});
