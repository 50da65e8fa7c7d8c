import type { CommandSpec } from '../command.js';

/** In the order of `ssr --help`. */
export const COMMANDS: readonly CommandSpec[] = [];
