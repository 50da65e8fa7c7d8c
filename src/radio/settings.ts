import * as z from 'zod';
import type { ChannelName } from '../core/stream.js';
import { boolean, choice, field, list, quantity, table, text } from '../text/fields.js';
import { parseQuantity, UNITS } from '../text/quantity.js';

type AzimuthSource =
  | { readonly kind: 'fixed'; readonly deg: number }
  | { readonly kind: 'rotctld'; readonly host: string; readonly port: number };

const ROTCTLD_PORT = 4533;
const MAX_MONOPULSE_POINTS = 1000;
const ROTCTLD = /^rotctld(?::(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?)?$/;

function readAzimuth(input: unknown): AzimuthSource | null {
  if (typeof input !== 'string') return null;
  const typed = input.toLowerCase().replace(/\s/g, '');
  if (typed.startsWith('fixed:')) {
    const deg = parseQuantity(typed.slice('fixed:'.length), UNITS.deg);
    return deg !== null && Math.abs(deg) <= 360 ? { kind: 'fixed', deg } : null;
  }
  const [whole, ipv6, name, digits] = ROTCTLD.exec(typed) ?? [];
  const port = digits === undefined ? ROTCTLD_PORT : Number(digits);
  // `rotctld:4533` names a port, but would be taken as a host's address.
  if (!whole || /^\d+$/.test(name ?? '') || port < 1 || port > 65_535) return null;
  return { kind: 'rotctld', host: ipv6 ?? name ?? '127.0.0.1', port };
}

const channels = list(choice<ChannelName>(['sum', 'difference', 'control']), 2).refine(
  (names) => names.filter((name) => name === 'sum').length === 1,
  'it must name sum once, and may add difference or control',
);

const monopulse = z
  .array(
    z.tuple([quantity('none', -100, 100), quantity('deg', -90, 90)], 'it must be a pair [ratio, degrees]'),
    'it must be a list of pairs [ratio, degrees]',
  )
  .min(2, 'it needs at least two pairs')
  .max(MAX_MONOPULSE_POINTS, `it may hold at most ${MAX_MONOPULSE_POINTS} pairs`)
  .transform((pairs) => pairs.toSorted(([a], [b]) => a - b));

export const radioSettings = table({
  gainDb: quantity('db', -20, 120).optional(),
  txGainDb: quantity('db', 0, 90).optional(),
  txOffsetHz: quantity('hz', -9e6, 9e6).default(0),
  ppm: quantity('ppm', -200, 200).default(0),
  biasTee: boolean().default(false),
  amplifier: boolean().default(false),
  clock: choice(['internal', 'external', 'gpsdo']).default('internal'),
  connector: text(32).optional(),
  channels: channels.default(['sum']),
  channelPhaseDeg: quantity('deg', -360, 360).default(0),
  monopulse: monopulse.optional(),
  controlAntenna: boolean().default(false),
  azimuth: field('fixed:DEG or rotctld:HOST:PORT, such as rotctld:127.0.0.1:4533', readAzimuth).optional(),
  northOffsetDeg: quantity('deg', -360, 360).default(0),
});

export type RadioSettings = z.output<typeof radioSettings>;
