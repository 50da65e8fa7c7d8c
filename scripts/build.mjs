// Builds dist/: the SIMD kernels, the Node bundles and the console. `--types` adds the library's declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildConsole } from './build-console.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const KERNELS = 'src/dsp/kernels';
const filesUnder = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

/** Each `NAME.entry.ts` becomes `dist/NAME.wasm`. The compiler is slow, so what is up to date is left. */
async function buildKernels() {
  const sources = filesUnder(KERNELS);
  const newest = Math.max(...sources.map(changedAt));
  for (const entry of sources.filter((path) => path.endsWith('.entry.ts'))) {
    const outFile = `dist/${basename(entry, '.entry.ts')}.wasm`;
    if (changedAt(outFile) > newest) continue;
    const { default: asc } = await import('assemblyscript/asc');
    const { error, stderr } = await asc.main([entry, '--config', `${KERNELS}/asconfig.json`, '--outFile', outFile]);
    if (error) throw new Error(`${entry} does not compile:\n${stderr}`);
  }
}

/** Each `NAME.worker.ts` becomes `dist/NAME.worker.js`. */
async function buildNode() {
  const workers = filesUnder('src').filter((path) => path.endsWith('.worker.ts'));
  for (const old of readdirSync('dist').filter((name) => /\.js(\.map)?$/.test(name))) rmSync(join('dist', old));
  await build({
    entryPoints: [
      { in: 'src/cli/main.ts', out: 'ssr' },
      { in: 'src/index.ts', out: 'index' },
      ...workers.map((path) => ({ in: path, out: basename(path, '.ts') })),
    ],
    outdir: 'dist',
    bundle: true,
    // A command loads only its own chunks, which keeps start-up short.
    splitting: true,
    external: Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies),
    platform: 'node',
    format: 'esm',
    target: 'node20',
    logLevel: 'warning',
  });
  chmodSync('dist/ssr.js', 0o755);
}

function buildTypes() {
  rmSync('dist/types', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'], {
    stdio: 'inherit',
  });
}

mkdirSync('dist', { recursive: true });
await Promise.all([buildKernels(), buildNode(), buildConsole()]);
if (process.argv.includes('--types')) buildTypes();
