// Contacts come one for each code. This joins an aircraft's two, its identity and its altitude, into one target.
import type { ContactEvent } from '../../core/events.js';
import { codeToAltitudeFt } from '../../standard/altitude.js';
import { parseCode, SHARED_CODES } from '../../standard/codes.js';
import type { Target } from './targets.js';

/** Two altitudes on a shared code are one aircraft's if it could have climbed between them: 6,000 ft a minute. */
const MAX_CLIMB_FT_PER_S = 100;
const ALTITUDE_STEP_FT = 100;
/** How far a track's altitude may be from its latest Mode C reply: one scan of a brisk climb. */
const TRACK_LAG_FT = 300;

const toCode = (text: string): number => parseCode(text) ?? 0;

function toTarget(contact: ContactEvent, fields: Partial<Target>): Target {
  const { t, code, altitudeFt, levelDbfs, ratePerS, hits, spi, mode } = contact;
  const unknown = { position: null, rangeM: null, azimuthDeg: null, track: null, plot: null, alert: null };
  const ambiguous = mode === null && altitudeFt !== null;
  return { key: `code-${code}`, t, code, altitudeFt, ambiguous, levelDbfs, ratePerS, hits, spi, ...unknown, ...fields };
}

/** Where either code could be the altitude, the lower is taken for the identity, so that the row keeps still. */
function pairTarget(contact: ContactEvent, pairedCode: string, other: ContactEvent | undefined): Target {
  const isIdentity = contact.mode === null ? contact.code < pairedCode : contact.mode === 'A';
  const [code, altitudeCode] = isIdentity ? [contact.code, pairedCode] : [pairedCode, contact.code];
  // The identity's figures stand for the aircraft, as they carry on when its altitude changes.
  const identity = isIdentity || other?.pairedCode !== contact.code ? contact : other;
  const altitudeFt = codeToAltitudeFt(toCode(altitudeCode));
  const ambiguous = contact.mode === null;
  const swapped = ambiguous ? { code: altitudeCode, altitudeFt: codeToAltitudeFt(toCode(code)) } : undefined;
  return toTarget(identity, { key: `code-${code}`, t: contact.t, code, altitudeFt, ambiguous, swapped });
}

function sameAircraft(newer: Target, older: Target): boolean {
  if (!SHARED_CODES.has(toCode(newer.code ?? ''))) return true;
  if (newer.altitudeFt === null || older.altitudeFt === null) return newer.altitudeFt === older.altitudeFt;
  const reachFt = ALTITUDE_STEP_FT + MAX_CLIMB_FT_PER_S * (newer.t - older.t);
  return Math.abs(newer.altitudeFt - older.altitudeFt) <= reachFt;
}

function pairedTargets(contacts: readonly ContactEvent[]): Target[] {
  const byCode = new Map(contacts.map((contact) => [contact.code, contact]));
  const byIdentity = new Map<string, Target[]>();
  for (const contact of contacts.toSorted((a, b) => b.t - a.t)) {
    if (contact.pairedCode === null) continue;
    const target = pairTarget(contact, contact.pairedCode, byCode.get(contact.pairedCode));
    const newer = byIdentity.get(target.key) ?? [];
    if (!newer.some((each) => sameAircraft(each, target))) byIdentity.set(target.key, [...newer, target]);
  }
  // Aircraft that share a code are told apart by their order in altitude.
  return [...byIdentity.values()].flatMap((sharing) =>
    sharing
      .sort((a, b) => (a.altitudeFt ?? 0) - (b.altitudeFt ?? 0))
      .map((target, place) => (place === 0 ? target : { ...target, key: `${target.key}-${place}` })),
  );
}

export function contactTargets(contacts: readonly ContactEvent[]): Target[] {
  const paired = new Set(contacts.flatMap(({ code, pairedCode }) => (pairedCode === null ? [] : [code, pairedCode])));
  const alone = contacts.filter(({ code }) => !paired.has(code));
  return [
    ...pairedTargets(contacts),
    ...alone.map((contact) => toTarget(contact, contact.mode === 'C' ? { code: null } : {})),
  ];
}

/** A bistatic station gives contacts as well as tracks. These are the contacts that no track accounts for. */
export function untracked(contacts: readonly Target[], tracks: readonly Target[]): Target[] {
  const codes = new Set(tracks.flatMap(({ code }) => code ?? []));
  const altitudesFt = tracks.flatMap(({ altitudeFt }) => altitudeFt ?? []);
  return contacts.filter(({ code, swapped, ambiguous, altitudeFt }) => {
    if (codes.has(code ?? '') || codes.has(swapped?.code ?? '')) return false;
    const mayBeAltitudeAlone = code === null || (ambiguous && !swapped);
    if (!mayBeAltitudeAlone || altitudeFt === null) return true;
    return !altitudesFt.some((trackFt) => Math.abs(trackFt - altitudeFt) <= TRACK_LAG_FT);
  });
}
