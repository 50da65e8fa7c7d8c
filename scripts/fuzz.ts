// Fuzzes the project's parsers side by side, each in its own process. Nothing here opens a socket or a radio.
//   npx tsx scripts/fuzz.ts [--minutes 10] [--seed 1] [PARSER...]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { PARSERS } from './fuzz/parsers.js';
import { fuzz } from './fuzz/run.js';

/** A process that outlasts its time by this much has hung. */
const GRACE_MINUTES = 5;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    minutes: { type: 'string', default: '10' },
    seed: { type: 'string', default: '1' },
    in: { type: 'string' },
  },
});
const minutes = Number(values.minutes);

async function fuzzHere(name: string, folder: string): Promise<boolean> {
  const end = performance.now() + minutes * 60_000;
  const { cases, refused, faults } = await fuzz(
    PARSERS[name],
    folder,
    Number(values.seed),
    () => performance.now() < end,
  );
  const { user, system } = process.cpuUsage();
  const time = `${minutes} min (${((user + system) / 60e6).toFixed(2)} of CPU)`;
  console.log(`${name.padEnd(12)} ${time}, ${cases} cases, ${refused} refused, ${faults.size} faults`);
  [...faults].forEach(([fault, input], at) => {
    writeFileSync(join(folder, `fault-${at + 1}`), input);
    console.log(`  ${join(folder, `fault-${at + 1}`)}: ${fault}`);
  });
  return faults.size === 0;
}

async function fuzzApart(name: string): Promise<boolean> {
  const folder = mkdtempSync(join(tmpdir(), `ssr-fuzz-${name}-`));
  const args = [name, '--minutes', String(minutes), '--seed', String(values.seed), '--in', folder];
  const child = fork(fileURLToPath(import.meta.url), args, { timeout: (minutes + GRACE_MINUTES) * 60_000 });
  const [status] = await once(child, 'exit');
  if (status === null) console.log(`${name} hung or died on ${join(folder, PARSERS[name].file)}`);
  if (status === 0) rmSync(folder, { recursive: true });
  return status === 0;
}

const names = positionals.length > 0 ? positionals : Object.keys(PARSERS);
if (!(minutes > 0) || !names.every((name) => Object.hasOwn(PARSERS, name))) {
  console.error(`give --minutes above 0, and any of: ${Object.keys(PARSERS).join(' ')}`);
  process.exit(2);
}
const sound = values.in ? [await fuzzHere(names[0], values.in)] : await Promise.all(names.map(fuzzApart));
process.exit(sound.every(Boolean) ? 0 : 1);
