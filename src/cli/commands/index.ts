import type { CommandSpec } from '../command.js';
import { bench } from './bench.js';
import { calibrate } from './calibrate.js';
import { decode } from './decode.js';
import { devices } from './devices.js';
import { measure } from './measure.js';
import { record } from './record.js';
import { run } from './run.js';
import { score } from './score.js';
import { simulate } from './simulate.js';
import { waveform } from './waveform.js';

/** In the order of `ssr --help`. */
export const COMMANDS: readonly CommandSpec[] = [
  decode,
  run,
  record,
  simulate,
  score,
  waveform,
  measure,
  bench,
  calibrate,
  devices,
];
