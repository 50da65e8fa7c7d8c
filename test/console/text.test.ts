import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileFilter, NO_FILTER } from '../../src/console/state/filter.js';
import { bearing, clock, figure, flightLevel, remarks } from '../../src/console/state/format.js';
import { sortRows } from '../../src/console/state/sort.js';

const TRAFFIC = [
  { code: '7000', altitudeFt: 2000 },
  { code: '1234', altitudeFt: 12_000 },
  { code: '1274', altitudeFt: 35_000 },
  { code: '4321', altitudeFt: null },
  { code: '7700', altitudeFt: 500, alert: 'emergency' },
];

test.each([
  [{}, '7000 1234 1274 4321 7700'],
  [{ codes: '12' }, '1234 1274 7700'],
  [{ codes: ' 70*, 4321;' }, '7000 4321 7700'],
  [{ codes: '??7x' }, '1274 7700'],
  [{ codes: '89' }, '7000 1234 1274 4321 7700'],
  [{ from: 'FL120' }, '1234 1274 4321 7700'],
  [{ from: '200', to: '020' }, '7000 1234 4321 7700'],
])('the filter %j leaves %s', (filter, codes) => {
  const left = TRAFFIC.filter(compileFilter({ ...NO_FILTER, ...filter }));
  expect(left.map(({ code }) => code).join(' ')).toBe(codes);
});

test('nothing typed in the filter hides an emergency', () => {
  const filters = fc.record({ codes: fc.string(), from: fc.string(), to: fc.string() });
  fc.assert(
    fc.property(filters, (filter) => compileFilter(filter)(TRAFFIC[4])),
    { seed: 1 },
  );
});

test('values are written as a controller reads them', () => {
  expect([35_000, 500, 0, -1000, null].map(flightLevel)).toEqual(['350', '005', '000', '-10', '---']);
  expect([7.26, 359.97, null].map(bearing)).toEqual(['007.3°', '000.0°', '–']);
  expect([figure(-0.04, 1), figure(-1200, 0, 'ft'), figure(null, 0, 'ft')]).toEqual(['0.0', '−1,200 ft', '–']);
  expect([clock(61.9, '2024-05-01T23:59:00Z'), clock(3725, null)]).toEqual(['00:00:01 UTC', 'T+1:02:05']);
});

test('reserved codes, IDENT and the parrot are named in words', () => {
  expect(remarks({ code: '2000', spi: true })).toEqual(['no ATC instruction', 'IDENT']);
  expect(remarks({ code: '7600', alert: 'emergency' })).toEqual(['RADIO FAILURE']);
  expect(remarks({ code: '7777', plot: { parrot: true } })).toEqual(['PARROT']);
});

test('in either order, pinned rows are first and unknown values last', () => {
  const rows = [null, 10, 9, 5].map((value, at) => ({ key: 'abcd'[at], value }));
  const order = (descending) =>
    sortRows(
      rows,
      ({ value }) => value,
      descending,
      ({ key }) => key === 'c',
    ).map(({ value }) => value);
  expect([order(false), order(true)]).toEqual([
    [9, 5, 10, null],
    [9, 10, 5, null],
  ]);
});
