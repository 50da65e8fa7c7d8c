import { expect, test } from 'vitest';
import { Picture } from '../../src/core/picture.js';
import { alertEvent, contactEvent, radarEvent, statusEvent, trackEvent } from '../support/events.js';

const TRAFFIC = [alertEvent(), radarEvent(), trackEvent(), contactEvent()];

function typesAfter(events) {
  const picture = new Picture();
  for (const event of events) picture.push(event);
  return picture.events().map(({ type }) => type);
}

test('an ended track and a cleared alert leave the picture', () => {
  const ends = [trackEvent({ state: 'ended' }), alertEvent({ active: false })];
  expect(typesAfter([...TRAFFIC, ...ends])).toEqual(['interrogator', 'contact']);
});

test('what is not heard again expires by stream time, but an alert waits to be cleared', () => {
  expect(typesAfter([...TRAFFIC, statusEvent({ t: 30 })])).toHaveLength(5);
  expect(typesAfter([...TRAFFIC, statusEvent({ t: 32 })])).toEqual(['status', 'alert', 'interrogator', 'track']);
  expect(typesAfter([...TRAFFIC, statusEvent({ t: 62 })])).toEqual(['status', 'alert']);
});

test('a seek clears the traffic, and lost samples do not', () => {
  const gap = (reason) => ({ type: 'gap', t: 2, samples: null, reason });
  expect(typesAfter([statusEvent(), ...TRAFFIC, gap('seek')])).toEqual(['status']);
  expect(typesAfter([...TRAFFIC, gap('overrun')])).toHaveLength(4);
});

test('tracks that never end cannot grow it, and those heard last are kept', () => {
  const picture = new Picture();
  for (let id = 1; id <= 10_000; id++) for (const each of [id, 0]) picture.push(trackEvent({ id: each }));
  expect(picture.tracks.size).toBe(4096);
  expect([0, 1, 10_000].map((id) => picture.tracks.has(id))).toEqual([true, false, true]);
});
