import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ALL_ROUND, placeLabels } from '../../src/console/plan/labels.js';

const screen = { width: 600, height: 400 };
const LAYOUT = { screen, slots: ALL_ROUND };
const request = (key, x, y, essential = false) => ({ key: String(key), x, y, width: 56, height: 26, essential });
const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
const crowds = fc
  .array(fc.tuple(fc.double({ min: 0, max: 600, noNaN: true }), fc.double({ min: 0, max: 400, noNaN: true })), {
    maxLength: 120,
    size: 'max',
  })
  .map((points) => points.map(([x, y], key) => request(key, x, y)));

test('labels stay on the screen, and off each other and every symbol', () => {
  const property = fc.property(crowds, (requests) => {
    const boxes = [...placeLabels(requests, LAYOUT).values()];
    const symbols = requests.map(({ x, y }) => ({ x: x - 4, y: y - 4, width: 8, height: 8 }));
    return boxes.every(
      (box) =>
        box.x >= 0 &&
        box.y >= 0 &&
        box.x + box.width <= screen.width &&
        box.y + box.height <= screen.height &&
        ![...boxes, ...symbols].some((other) => other !== box && overlap(box, other)),
    );
  });
  fc.assert(property, { seed: 1 });
});

test('six aircraft at one spot, and one in each corner, all get labels', () => {
  const stack = [0, 1, 2, 3, 4, 5].map((key) => request(key, 300, 200));
  const corners = [0, 600].flatMap((x) => [0, 400].map((y) => request(`${x},${y}`, x, y)));
  expect(placeLabels([...stack, ...corners], LAYOUT).size).toBe(10);
});

test('an essential label is shown where no other fits', () => {
  const grid = Array.from({ length: 600 }, (_, key) => request(key, 20 * (key % 30), 20 * Math.floor(key / 30)));
  expect([...placeLabels([...grid, request('7700', 310, 210, true)], LAYOUT).keys()]).toEqual(['7700']);
});

test('a label too big for the room there is takes its brief size', () => {
  const grid = Array.from({ length: 70 }, (_, key) =>
    request(key, 30 + 60 * (key % 10), 30 + 60 * Math.floor(key / 10)),
  );
  const big = grid.map((each) => ({ ...each, width: 70, height: 70, brief: { width: 30, height: 13 } }));
  expect([...placeLabels(big, LAYOUT).values()].map(({ height }) => height)).toEqual(new Array(70).fill(13));
});

test('a label that was pushed aside stays there when its neighbour leaves', () => {
  const before = placeLabels([request('a', 300, 200), request('b', 302, 200)], LAYOUT);
  const alone = [request('b', 302, 200)];
  expect(placeLabels(alone, LAYOUT).get('b')).not.toEqual(before.get('b'));
  expect(placeLabels(alone, { ...LAYOUT, before }).get('b')).toEqual(before.get('b'));
});

test('scenery is kept clear, unless that would cost the label', () => {
  const upperHalf = { x: 0, y: 0, width: 600, height: 200 };
  const place = (box) => placeLabels([request('a', 300, 200)], { ...LAYOUT, scenery: [box] }).get('a');
  expect(place(upperHalf).y).toBeGreaterThanOrEqual(200);
  expect(place({ x: 0, y: 0, ...screen })).toBeDefined();
});
