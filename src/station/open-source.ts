import { InputError } from '../core/errors.js';
import type { Config } from './config.js';
import { type ReplayOptions, ReplaySource } from './replay-source.js';
import type { Source } from './source.js';
import { sourceKind } from './source-kind.js';

/** Opens whatever `config.source` names. `armed` is the user's `--arm`. */
export async function openSource(config: Config, armed: boolean, options: ReplayOptions): Promise<Source> {
  if (sourceKind(config) !== 'capture') {
    const { RadioSource } = await import('./radio-source.js');
    return RadioSource.open(config, armed, options.warn);
  }
  if (armed) throw new InputError('--arm is for a real radio, and the source is a recording; leave it out');
  return ReplaySource.open(config, options);
}
