import { type Config, createConfig } from '../station/config.js';
import { keyName } from '../text/check.js';
import { readTextFile } from '../text/file.js';
import { lineOf, MAX_TOML_BYTES, parseToml } from '../text/toml.js';
import type { Flags } from './command.js';

/** The `--config` file with the flags laid over it. A fault is named by its flag, or by its file and line. */
export function loadConfig(flags: Flags): Config {
  const path = flags.text('config');
  const source = path === undefined ? '' : readTextFile(path, 'a configuration', MAX_TOML_BYTES);
  const fromFlags = flags.settings.map(({ key, value }) =>
    key.split('.').reduceRight((inner: unknown, name) => ({ [name]: inner }), value),
  );
  return createConfig([parseToml(source, path ?? ''), ...fromFlags], (place) => {
    const key = place.filter((part) => typeof part === 'string').join('.');
    const flag = flags.settings.find((setting) => setting.key === key)?.flag;
    return flag ?? (path === undefined ? keyName(place) : `${path}:${lineOf(source, place)}: ${keyName(place)}`);
  });
}
