// Compiles the virtual devices and the addons, once for each state of their sources.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const ROOT = join(HERE, '../..');
export const CACHE = join(ROOT, 'node_modules/.cache/ssr-sdr');

const LIBRARIES = {
  usb: ['libusb.cc', 'hackrf.cc'],
  soapy: ['soapy.cc', '-lSoapySDR'],
};

/** Test files run side by side, so they take turns. */
function locked(name, command, options = {}) {
  mkdirSync(CACHE, { recursive: true });
  execFileSync('flock', [join(CACHE, `${name}.lock`), ...command], { stdio: 'pipe', ...options });
}

/** The library's path. It is alone in its folder, because SoapySDR loads all that it finds there. */
export function buildDevice(name) {
  const hash = createHash('sha256');
  for (const file of readdirSync(HERE).sort()) if (/\.(cc|h)$/.test(file)) hash.update(readFileSync(join(HERE, file)));
  const folder = join(CACHE, `${name}-${hash.digest('hex').slice(0, 12)}`);
  const path = join(folder, `${name}.so`);
  if (existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  const compile = `c++ -std=c++17 -O1 -shared -fPIC -pthread air.cc transponder.cc ${LIBRARIES[name].join(' ')}`;
  locked(name, ['sh', '-c', `[ -e "$0" ] || { ${compile} -o "$0.part" && mv "$0.part" "$0"; }`, path], { cwd: HERE });
  return path;
}

const built = new Set();

/** `root` is the package or a copy of it. */
export function buildAddon(driver, root = ROOT, env = process.env) {
  const script = join(root, 'scripts/build-native.mjs');
  if (built.has(script + driver)) return;
  locked(`addon-${driver}`, [process.execPath, script, '--strict', driver], { env });
  built.add(script + driver);
}
