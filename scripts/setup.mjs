// Makes a fresh clone ready: installs the packages if they are missing or out of date, then builds.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

// What they print goes to stderr, so that `npm start -- --json` gives only events.
function run(command, args) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], shell: process.platform === 'win32' });
  if (status !== 0) process.exit(status ?? 1);
}

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  run('npm', ['ci', '--include=dev', '--ignore-scripts']);
}
run('node', ['scripts/build.mjs']);
run('node', ['scripts/build-native.mjs']);
