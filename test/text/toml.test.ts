import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/core/errors.js';
import { boolean, code, list, place, quantity, table, text, utc, version } from '../../src/text/fields.js';
import { checkToml, readToml } from '../../src/text/toml.js';
import { scratch } from '../support/ssr.js';

const schema = table({
  version: version(1),
  name: text().optional(),
  epoch: utc().optional(),
  site: place().optional(),
  watch: list(code(), 3).optional(),
  radio: table({ rateHz: quantity('hz', 2e6, 61.44e6).optional(), biasTee: boolean().optional() }),
  aircraft: list(table({ code: code() }), 10).optional(),
});

const CLEAN = 'name = "Tête"\n[radio]\nrateHz = 2400000\nbiasTee = true\n[[aircraft]]\ncode = "0112"\n';
const MEANING = { version: 1, name: 'Tête', radio: { rateHz: 2.4e6, biasTee: true }, aircraft: [{ code: 0o112 }] };
const read = (source) => checkToml(schema, source, 'x.toml');

function readBytes(bytes) {
  const path = scratch()('x.toml');
  writeFileSync(path, bytes);
  return readToml(schema, path, 'a test');
}

describe('an ordinary file reads like a clean one', () => {
  test.each([
    ['clean', CLEAN],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with blank lines and indents', CLEAN.replaceAll('\n', '\n\n\u00a0 ')],
    ['with no-break spaces', CLEAN.replaceAll(' ', '\u00a0')],
    ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['in big-endian UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['in a Windows code page', Buffer.from(CLEAN, 'latin1')],
    ['in other letter case', CLEAN.replace('[radio]', '[RADIO]').replace('rateHz', 'rate_hz').replace('true', 'True')],
    ['with a unit and no quotes', CLEAN.replace('2400000', '2.4 MS/s # the dongle')],
    ['with curly quotes', CLEAN.replace('"Tête"', '“Tête”')],
    ['with a code unquoted', CLEAN.replace('"0112"', '0112')],
    ['with a code that lost its zero', CLEAN.replace('"0112"', '112')],
    ['with a code in octal notation', CLEAN.replace('"0112"', '0o112')],
  ])('%s', (_, bytes) => {
    expect(readBytes(bytes)).toEqual(MEANING);
  });

  test.each(['[0112, 7000]', '[0o112, 0o7000]', '["0112", "7000"]', '0112, 7000', '[\n 0112,\n 7000,\n]'])(
    'the list %j',
    (written) => {
      expect(read(`watch = ${written}`).watch).toEqual([0o112, 0o7000]);
    },
  );

  test.each(['{ code = 0112 }', '{ code = 0o112 }'])('the inline table %j', (written) => {
    expect(read(`aircraft = [${written}]`).aircraft).toEqual([{ code: 0o112 }]);
  });

  test('text in quotes is left as it is', () => {
    expect(read('name = "a = 0112, 0o7 # b"').name).toBe('a = 0112, 0o7 # b');
    expect(read('name = """\nx = 0112\n"""').name).toBe('x = 0112\n');
  });

  test.each([
    ['2026-03-14T10:15:00.123456789Z', '2026-03-14T10:15:00.123456789Z'],
    ['2026-03-14 10:15', '2026-03-14T10:15:00Z'],
    ['2026-03-14T02:15:00+08:00', '2026-03-13T18:15:00Z'],
  ])('the time %s', (written, meant) => {
    expect(read(`epoch = ${written}`).epoch).toBe(meant);
  });

  test.each(['14.5,-121,30', '"14.5°, -121°, 30 m"', '[14.5, -121, 30]', '14,5; -121; 30'])(
    'the place %s',
    (written) => {
      expect(read(`site = ${written}`).site).toEqual({ latitudeDeg: 14.5, longitudeDeg: -121, heightM: 30 });
    },
  );
});

describe('a fault is named with its file, its line and what is allowed', () => {
  test.each([
    ['[radio]\n\nrate = 2.4M', /^x\.toml:3: radio\.rate .*unknown; the keys here are rateHz, biasTee$/],
    ['[radio]\nrateHz = 2.4', /^x\.toml:2: radio\.rateHz is 2\.4, but it must be a number from 2M to 61\.44M Hz$/],
    ['[radio]\nrateHz = 3 dB', /^x\.toml:2: radio\.rateHz is "3 dB"/],
    ['[radio]\nrateHz = 2M\nratehz = 3M', /given twice/],
    ['[[aircraft]]\ncode = 1\n[[aircraft]]\ncode = 7800', /^x\.toml:4: aircraft\[2\]\.code is 7800, .* 0 to 7/],
    ['[[aircraft]]', /aircraft\[1\]\.code is missing/],
    ['epoch = 2026-02-30T00:00:00Z', /^x\.toml:1: epoch/],
    ['site = 14.5,121', /LAT,LON,HEIGHT/],
    ['watch = [1, 2, 3, 4]', /at most 3/],
    ['version = 2', /newer ssr-sdr/],
    ['name = "a"\n[radio', /^x\.toml:2: this is not valid TOML/],
    [`watch = ${'['.repeat(100)}${']'.repeat(100)}`, /^x\.toml:1: this is not valid TOML/],
    [`name = "${'a'.repeat(5000)}"`, /over 4096 characters/],
    ['site = { a = 1 }', /site: it must be LAT/],
    ['epoch = [{}]', /epoch is \["…"\]/],
    ['"a\\nb" = 1', /^x\.toml:1: a b is 1/],
    ['__proto__ = 1', /__proto__/],
  ])('%#', (source, message) => {
    expect(() => read(source)).toThrow(InputError);
    expect(() => read(source)).toThrow(message);
  });

  test('a file that is too large, or absent', () => {
    expect(() => readBytes('#\n'.repeat(600_000))).toThrow(/over the 1024 KiB limit for a test/);
    expect(() => readToml(schema, scratch()('none.toml'), 'a test')).toThrow(/none\.toml: no such file/);
  });
});
