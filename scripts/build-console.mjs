// Bundles the browser page into dist/console/. The server's routes name the four files that this makes.
import { build } from 'esbuild';

export async function buildConsole() {
  await build({
    entryPoints: ['main.tsx', 'index.html', 'icon.svg'].map((name) => `src/console/${name}`),
    outdir: 'dist/console',
    loader: { '.html': 'copy', '.svg': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    logLevel: 'warning',
  });
}
