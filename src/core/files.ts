import { accessSync, constants, existsSync, openSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileError } from './errors.js';

// Devices and pipes, such as /dev/null, hold nothing to lose.
const holdsData = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** Refuses, before any work is done, to replace a file that the user has not given up with `--force`. */
export function refuseOverwrite(paths: readonly string[], force: boolean): void {
  const taken = force ? undefined : paths.find(holdsData);
  if (taken !== undefined) throw fileError('write', taken, { code: 'EEXIST' });
}

/** Refuses, before any work is done, a file whose folder is missing or cannot be written to. */
export function refuseUnwritable(path: string): void {
  try {
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw fileError('write', path, error);
  }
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
