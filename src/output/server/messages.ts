// Reads what clients send: the `types` of the address, and control messages.
import * as z from 'zod';
import { type ControlMessage, USUAL_TYPES } from '../../core/control.js';
import { InputError } from '../../core/errors.js';
import { EVENT_TYPES, type EventType } from '../../core/events.js';
import { check } from '../../text/check.js';
import { choice, list } from '../../text/fields.js';

const types = list(choice(EVENT_TYPES), 2 * EVENT_TYPES.length);
const truth = z.boolean('it must be true or false');
const number = z.number('it must be a number');
const CODE_RULE = 'it must be four digits from 0 to 7 in quotes, or null';

function message<const T extends string, Shape extends z.ZodRawShape>(
  type: T,
  shape: Shape,
): z.ZodObject<{ type: z.ZodLiteral<T> } & Shape, z.core.$strict> {
  const keys = ['type', ...Object.keys(shape)].join(', ');
  return z.strictObject({ type: z.literal(type), ...shape }, `it may hold only ${keys}`);
}

const controlMessage: z.ZodType<ControlMessage, unknown> = z.discriminatedUnion(
  'type',
  [
    message('subscribe', { types }),
    message('scope', {
      code: z
        .string(CODE_RULE)
        .regex(/^[0-7]{4}$/, CODE_RULE)
        .nullable(),
    }),
    message('disarm', {}),
    message('pause', { paused: truth }),
    message('speed', { speed: number.positive('it must be above 0') }),
    message('seek', { positionS: number.nonnegative('it must be 0 or more') }),
    message('record', { active: truth }),
  ],
  'a message is an object whose type is subscribe, scope, disarm, pause, speed, seek or record',
);

/** The types that a WebSocket's address asks for. */
export function readTypes(url: URL): readonly EventType[] {
  const named = check(types, url.searchParams.getAll('types').join(','), () => 'types');
  return named.length > 0 ? named : USUAL_TYPES;
}

export function readControlMessage(text: string): ControlMessage {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    throw new InputError('the message is not JSON; send one object, such as {"type":"disarm"}');
  }
  return check(controlMessage, parsed, (path) => String(path[0] ?? 'the message'));
}
