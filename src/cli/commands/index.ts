import type { CommandSpec } from '../command.js';
import { devices } from './devices.js';

/** In the order of `ssr --help`. */
export const COMMANDS: readonly CommandSpec[] = [devices];
