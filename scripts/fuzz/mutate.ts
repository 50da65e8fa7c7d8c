// Seeded changes to a sound input: to its bytes, its words, its lines and, if it is JSON, its values.

export type Random = (below: number) => number;

export function seededRandom(seed: number): Random {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * below);
  };
}

export const pick = <T>(random: Random, items: readonly T[]): T => items[random(items.length)];

// biome-ignore format: a list
const WORDS: readonly string[] = [
  '0', '-0', '-1', '1', '0.5', '1e-320', '1e308', '1e999', '4294967296', '9007199254740991', '18446744073709551616',
  'null', 'true', 'nan', 'inf', '""', '[]', '{}', '[[]]', '[null]', '[{}]', '"__proto__"', '__proto__', 'constructor',
  '{"toString":1}', '{ toString = 1 }', '[{"toString":1}]', '"../x"', '"/"', '"\\u0000"', '"\\ud800"', '1979-05-27',
  '9999-99-99T99:99:99Z', '0o7700', '2.4 MS/s', '1,5', '"', "'''", '\\', '[', '{', '}', ']', ',', '=', '.', '#', ' ', '\t',
  '\n', '\r', '\0', '\ufeff', '\u2028', 'µ', '𝟙',
];
const INTEGERS: readonly number[] = [0, 1, 2, 3, 0x7f, 0xff, 0x7fff, 0xfffe, 0x7fffffff, 0xfffffffe, 0xffffffff];
const REPEATS: readonly number[] = [2, 3, 20, 100, 2000, 20_000];
const MAX_BYTES = 256 * 1024;

type Change = (input: Buffer, random: Random) => Buffer;

const splice = (input: Buffer, at: number, drop: number, added: Uint8Array | string = ''): Buffer =>
  Buffer.concat([input.subarray(0, at), Buffer.from(added), input.subarray(at + drop)]);

/** Headers come first, so half of all changes fall there. */
const somewhere = (input: Buffer, random: Random): number =>
  random(random(2) ? input.length : Math.min(96, input.length));

function replaceMatch(
  input: Buffer,
  random: Random,
  pattern: RegExp,
  by: (old: string, other: string) => string,
): Buffer {
  const matches = [...input.toString('latin1').matchAll(pattern)];
  if (matches.length === 0) return input;
  const { 0: old, index } = pick(random, matches);
  return splice(input, index, old.length, by(old, pick(random, matches)[0]));
}

function replaceJsonValue(input: Buffer, random: Random): Buffer {
  try {
    const root = { value: JSON.parse(input.toString()) };
    let parent: Record<string, unknown> = root;
    let key = 'value';
    while (parent[key] && typeof parent[key] === 'object' && random(8) > 0) {
      parent = parent[key] as Record<string, unknown>;
      key = pick(random, Object.keys(parent)) ?? 0;
    }
    parent[key] = random(4) ? '@' : undefined;
    return Buffer.from(JSON.stringify(root.value).replace('"@"', pick(random, WORDS)));
  } catch {
    return replaceMatch(input, random, /(?<==).*/g, () => pick(random, WORDS));
  }
}

const TOKEN = /"[^"\n]{0,80}"|[\w.+-]+/g;
const LINE = /^.*\n/gm;

const CHANGES: readonly Change[] = [
  (input, random) => splice(input, somewhere(input, random), 1, Uint8Array.of(random(256))),
  (input, random) => splice(input, somewhere(input, random), 1 + random(16)),
  (input, random) => input.subarray(0, somewhere(input, random)),
  (input, random) => splice(input, somewhere(input, random), 0, pick(random, WORDS)),
  (input, random) => splice(input, somewhere(input, random), 0, pick(random, WORDS).repeat(pick(random, REPEATS))),
  (input, random) => {
    const integer = Buffer.alloc(4);
    integer.writeUInt32LE(pick(random, INTEGERS));
    const bytes = 2 + 2 * random(2);
    return splice(input, somewhere(input, random) & ~1, bytes, integer.subarray(0, bytes));
  },
  (input, random) => {
    const at = somewhere(input, random);
    const piece = input.subarray(at, at + 1 + random(12));
    return splice(input, at, 0, Buffer.concat(new Array(pick(random, REPEATS)).fill(piece)));
  },
  (input, random) => replaceMatch(input, random, TOKEN, () => pick(random, WORDS)),
  (input, random) => replaceMatch(input, random, TOKEN, (_, other) => other),
  (input, random) => replaceMatch(input, random, /\d+/g, () => String(random(10 ** random(10)))),
  (input, random) => {
    const depth = pick(random, REPEATS);
    return replaceMatch(input, random, TOKEN, (old) => '['.repeat(depth) + old + ']'.repeat(depth));
  },
  (input, random) => replaceMatch(input, random, LINE, (old, other) => pick(random, ['', other, old + other])),
  (input, random) => (random(4) ? input : Buffer.from(`\ufeff${input}`, 'utf16le')),
  replaceJsonValue,
  replaceJsonValue,
];

export function mutate(input: Buffer, random: Random): Buffer {
  let changed = input;
  do changed = pick(random, CHANGES)(changed, random).subarray(0, MAX_BYTES);
  while (random(5) < 2);
  return changed;
}
