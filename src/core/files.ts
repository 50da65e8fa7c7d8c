import { existsSync, openSync, statSync } from 'node:fs';
import { fileError } from './errors.js';

// Devices and pipes, such as /dev/null, hold nothing to lose.
const holdsData = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** Refuses, before any work is done, to replace a file that the user has not given up with `--force`. */
export function refuseOverwrite(paths: readonly string[], force: boolean): void {
  const taken = force ? undefined : paths.find(holdsData);
  if (taken !== undefined) throw fileError('write', taken, { code: 'EEXIST' });
}

/** Opens a file to write and returns its descriptor. */
export function createFile(path: string, force: boolean): number {
  refuseOverwrite([path], force);
  try {
    return openSync(path, 'w');
  } catch (error) {
    throw fileError('write', path, error);
  }
}
