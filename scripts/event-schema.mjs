// Derives the events' JSON Schema from their types. Run as a program, it rewrites schema/events.schema.json.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createGenerator } from 'ts-json-schema-generator';

const path = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));

/** The published schema allows more fields, since later releases may add some. Tests use a `closed` one. */
export function eventSchema({ closed }) {
  const options = { path: path('src/core/events.ts'), type: 'SsrEvent', skipTypeCheck: true, topRef: false };
  const schema = createGenerator({ ...options, additionalProperties: !closed }).createSchema('SsrEvent');
  return { title: 'An event of ssr-sdr, version 1', ...schema };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(path('schema/events.schema.json'), `${JSON.stringify(eventSchema({ closed: false }), null, 2)}\n`);
}
