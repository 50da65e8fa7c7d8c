import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createTable } from '../../src/cli/event-table.js';
import { jsonLine } from '../../src/cli/printer.js';
import { replyEvent } from '../../src/core/to-events.js';
import { alertEvent } from '../support/events.js';

test("a reply's line is what JSON.stringify gives", () => {
  const reply = fc.record({
    tS: fc.double({ min: 0, max: 1e7 }),
    code: fc.nat(4095),
    spi: fc.boolean(),
    x: fc.boolean(),
    garbled: fc.boolean(),
    levelDbfs: fc.double(),
    snrDb: fc.double({ min: -10, max: 100 }),
  });
  const same = (found) => expect(jsonLine(replyEvent(found))).toBe(JSON.stringify(replyEvent(found)));
  fc.assert(
    fc.property(reply, (found) => void same(found)),
    { seed: 3, numRuns: 500 },
  );
});

test('text in an event cannot steer the terminal', () => {
  expect(createTable()(alertEvent({ message: 'a\x1b[2Jb\nc' })).split('\n')[1]).toMatch(/a \[2Jb c$/);
});
