// Bundles the browser page into dist/console/.
import { build } from 'esbuild';

export async function buildConsole() {
  await build({ entryPoints: [], outdir: 'dist/console' });
}
