// Builds the radio drivers whose libraries are installed: all of them, or those named. This is the package's install
// script, so it ends with status 0 whatever happens, unless it is given --strict and a build fails.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const NATIVE = fileURLToPath(new URL('../native', import.meta.url));
const DRIVERS = JSON.parse(readFileSync(join(NATIVE, 'drivers.json'), 'utf8'));
const NODE_PREFIX = dirname(dirname(realpathSync(process.execPath)));
const GYP = 'node-gyp/bin/node-gyp.js';
const SHOWN_LOG_LINES = 12;

const run = (program, args, options = {}) => spawnSync(program, args, { encoding: 'utf8', ...options });
const words = (text) => text.split(/\s+/).filter(Boolean);

/** npm names its node-gyp to scripts. Otherwise it is inside npm, or beside it where a distribution unbundles it. */
function findNodeGyp() {
  const npms = [join(NODE_PREFIX, 'bin'), ...(process.env.PATH ?? '').split(delimiter)]
    .map((folder) => join(folder, 'npm'))
    .filter(existsSync)
    .map((path) => dirname(dirname(realpathSync(path))));
  const places = npms.flatMap((npm) => [join(npm, 'node_modules', GYP), join(npm, '..', GYP)]);
  return [process.env.npm_config_node_gyp, ...places].find((path) => path && existsSync(path));
}

/** How to compile and link against a vendor's library, or `null` if its header is absent. */
function findLibrary({ pkgConfig, header, link }) {
  const ask = (flag) => run('pkg-config', [flag, pkgConfig]).stdout?.trim() ?? '';
  const includes = ask('--variable=includedir');
  const cflags = [ask('--cflags'), includes && `-idirafter ${includes}`].join(' ').trim();
  const [compiler, ...options] = words(process.env.CXX ?? 'c++');
  const probe = run(compiler, [...options, ...words(cflags), '-E', '-x', 'c++', '-'], {
    input: `#if !__has_include(<${header}>)\n#error\n#endif\n`,
  });
  if (probe.error?.code === 'ENOENT') throw new Error('there is no C++ compiler (apt-get install g++ make python3)');
  return probe.status === 0 ? { cflags, libs: `${ask('--libs-only-L')} ${link}`, version: ask('--modversion') } : null;
}

/** Changes with anything that the addon is made from. */
function fingerprint(name, library) {
  const hash = createHash('sha256').update(JSON.stringify([library, process.arch, process.env.CXXFLAGS]));
  for (const folder of [join(NATIVE, 'common'), join(NATIVE, name)]) {
    const sources = readdirSync(folder).filter((file) => /\.(cc|h|gypi?)$/.test(file));
    for (const file of sources.sort()) hash.update(readFileSync(join(folder, file)));
  }
  return hash.digest('hex');
}

function compile(name, library) {
  const gyp = findNodeGyp();
  if (!gyp) throw new Error('node-gyp was not found; install npm, which brings it');
  const addonApi = dirname(createRequire(import.meta.url).resolve('node-addon-api/package.json'));
  // Without --nodedir, node-gyp downloads Node's headers.
  const offline = existsSync(join(NODE_PREFIX, 'include/node/node_api.h')) ? [`--nodedir=${NODE_PREFIX}`] : [];
  const folder = join(NATIVE, name);
  // The path is relative, because gyp's makefiles break on a space.
  const variables = { addon_api: relative(folder, addonApi), vendor_cflags: library.cflags, vendor_libs: library.libs };
  const defines = Object.entries(variables).map(([key, value]) => `-D${key}=${value}`);
  const args = [gyp, 'rebuild', '--jobs=2', '--loglevel=error', ...offline, '--', ...defines];
  const { status, stderr } = run(process.execPath, args, { cwd: folder });
  if (status !== 0) throw new Error(`node-gyp says:\n${stderr.split('\n').slice(0, SHOWN_LOG_LINES).join('\n')}`);
}

/** Returns what became of the driver. */
function build(name) {
  const library = findLibrary(DRIVERS[name]);
  if (!library) return `left out; it needs ${DRIVERS[name].debian}`;
  const stamp = join(NATIVE, name, 'build/fingerprint');
  const wanted = fingerprint(name, library);
  const built = existsSync(join(NATIVE, name, `build/Release/${name}.node`)) && existsSync(stamp);
  if (built && readFileSync(stamp, 'utf8') === wanted) return 'up to date';
  compile(name, library);
  writeFileSync(stamp, wanted);
  return 'built';
}

const named = Object.keys(DRIVERS).filter((name) => process.argv.includes(name));
for (const name of named.length > 0 ? named : Object.keys(DRIVERS)) {
  try {
    console.error(`ssr-sdr: ${name} driver: ${build(name)}`);
  } catch (error) {
    console.error(`ssr-sdr: ${name} driver: not built: ${error.message}`);
    if (process.argv.includes('--strict')) process.exitCode = 1;
  }
}
