import type { CommandSpec } from '../command.js';
import { decode } from './decode.js';
import { devices } from './devices.js';
import { record } from './record.js';
import { run } from './run.js';

/** In the order of `ssr --help`. */
export const COMMANDS: readonly CommandSpec[] = [decode, run, record, devices];
