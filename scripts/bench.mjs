// `npm run bench -- NAME [ARGS]` runs scripts/bench/NAME.ts. With no name it runs the decoder's two.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';

const DEFAULT_NAMES = ['stages', 'decoder'];
const names = readdirSync('scripts/bench')
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -'.ts'.length));
const [asked, ...args] = process.argv.slice(2);

if (asked !== undefined && !names.includes(asked)) {
  console.error(`there is no benchmark "${asked}"; choose one of ${names.join(', ')}`);
  process.exit(2);
}
for (const name of asked === undefined ? DEFAULT_NAMES : [asked]) {
  const { status } = spawnSync(process.execPath, ['--import', 'tsx', `scripts/bench/${name}.ts`, ...args], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
