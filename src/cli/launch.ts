#!/usr/bin/env node
// Runs the bundled command from the bytecode that the build saved, since compiling it is a third of a short run.
// V8 refuses the bytecode of any other version, and then compiles the source as usual.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'command.cjs');
const bytecodePath = `${filename}.bytecode`;
const script = new Script(`(function (require, __filename) {${readFileSync(filename, 'utf8')}\n})`, {
  filename,
  cachedData: existsSync(bytecodePath) ? readFileSync(bytecodePath) : undefined,
});
// The build sets this for one decode, so that what a decode runs has been compiled.
if (process.env.SSR_SAVE_BYTECODE) process.on('exit', () => writeFileSync(bytecodePath, script.createCachedData()));
script.runInThisContext()(createRequire(filename), filename);
