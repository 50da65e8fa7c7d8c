import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { ROOT, ssr } from '../support/ssr.js';

const commands = COMMANDS.flatMap((spec) => [
  [spec.name, spec],
  ...(spec.subcommands ?? []).map((inner) => [`${spec.name} ${inner.name}`, inner]),
]);
const flagsOf = ({ flags }) => flags.map(({ spec }) => /--[\w-]+/.exec(spec)[0]);
const reference = readFileSync(join(ROOT, 'docs/commands.md'), 'utf8');

test('--version is that of the package', () => {
  expect(ssr(['--version']).stdout.trim()).toBe(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version);
});

test.each(commands)('ssr %s --help gives examples that use its own flags', (name, spec) => {
  const { status, stdout } = ssr([...name.split(' '), '--help']);
  expect(status).toBe(0);
  expect(stdout.split('Examples:')[1]).toContain(`ssr ${name}`);
  const own = spec.examples.flatMap(
    ([line]) => new RegExp(`ssr ${name}(?! watch| altitude)([^|>]*)`).exec(line)?.[1] ?? [],
  );
  expect(flagsOf(spec)).toEqual(expect.arrayContaining(own.join(' ').match(/--[\w-]+/g) ?? []));
});

test.each(commands)('the reference has ssr %s and all its flags', (name, spec) => {
  expect([`ssr ${name}`, ...flagsOf(spec)].filter((word) => !reference.includes(`\`${word}`))).toEqual([]);
});

test.each([[['radar']], [[]]])('%j is bad usage', (args) => {
  expect(ssr(args).status).toBe(2);
});
