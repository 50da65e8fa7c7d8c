// An aircraft as every view shows it, whether it is known from a track or from contacts.
import type { AlertEvent, PlotEvent, TrackEvent } from '../../core/events.js';
import { bearingDeg } from '../../core/maths.js';
import { EMERGENCY_CODES, parseCode } from '../../standard/codes.js';
import { M_PER_FT, RAD_PER_DEG } from '../../standard/units.js';
import { severityOf } from './alarms.js';

/** From the interrogator. */
export interface Position {
  readonly eastM: number;
  readonly northM: number;
}

export interface Target {
  /** The same for as long as the aircraft is followed. */
  readonly key: string;
  /** When it was last heard. */
  readonly t: number;
  readonly code: string | null;
  readonly altitudeFt: number | null;
  /** Nothing shows which of its replies is the code and which the altitude. */
  readonly ambiguous: boolean;
  /** Then, for a pair of codes, what they mean the other way round. */
  readonly swapped?: Pick<Target, 'code' | 'altitudeFt'>;
  readonly position: Position | null;
  readonly rangeM: number | null;
  readonly azimuthDeg: number | null;
  readonly levelDbfs: number | null;
  readonly ratePerS: number | null;
  readonly hits: number | null;
  readonly spi: boolean;
  readonly track: TrackEvent | null;
  readonly plot: PlotEvent | null;
  alert: 'emergency' | 'watch' | null;
}

export function toPosition(rangeM: number, azimuthDeg: number): Position {
  return { eastM: rangeM * Math.sin(azimuthDeg * RAD_PER_DEG), northM: rangeM * Math.cos(azimuthDeg * RAD_PER_DEG) };
}

export function rangeAndBearing(
  to: Position,
  from: Position = { eastM: 0, northM: 0 },
): { rangeM: number; azimuthDeg: number } {
  const [eastM, northM] = [to.eastM - from.eastM, to.northM - from.northM];
  return { rangeM: Math.hypot(eastM, northM), azimuthDeg: bearingDeg(Math.atan2(eastM, northM) / RAD_PER_DEG) };
}

/** A plot's range is slant and a track's is over the ground, so a trail would lie beyond a high aircraft nearby. */
export function plotPosition({ rangeM, azimuthDeg, altitudeFt, parrot }: PlotEvent): Position | null {
  if (rangeM === null || azimuthDeg === null) return null;
  // A parrot reports an altitude that no aircraft has, and stands on the ground.
  const heightM = parrot ? 0 : (altitudeFt ?? 0) * M_PER_FT;
  return toPosition(Math.abs(heightM) < rangeM ? Math.sqrt(rangeM ** 2 - heightM ** 2) : rangeM, azimuthDeg);
}

/** `plot` is the track's last. A page that opened late has none yet, and works its range and azimuth out. */
export function trackTarget(track: TrackEvent, plot: PlotEvent | null): Target {
  const { id, code, altitudeFt, eastM, northM } = track;
  const position = eastM === null || northM === null ? null : { eastM, northM };
  const heightM = (altitudeFt ?? 0) * M_PER_FT;
  return {
    key: `track-${id}`,
    t: plot?.t ?? track.t,
    code,
    altitudeFt,
    ambiguous: false,
    position,
    rangeM: plot?.rangeM ?? (position && Math.hypot(position.eastM, position.northM, heightM)),
    azimuthDeg: plot?.azimuthDeg ?? (position && rangeAndBearing(position).azimuthDeg),
    levelDbfs: plot?.levelDbfs ?? null,
    ratePerS: null,
    hits: plot?.hits ?? null,
    spi: plot?.spi ?? false,
    track,
    plot,
    // A label must not look calm while it shows an emergency code, whatever has become of the alert.
    alert: EMERGENCY_CODES.has(parseCode(code ?? '') ?? 0) ? 'emergency' : null,
  };
}

/** An alert can start before its aircraft has a track, so the code counts as well as the track's number. */
export function markAlerts(targets: readonly Target[], alerts: readonly AlertEvent[]): void {
  for (const alert of alerts) {
    const severity = severityOf(alert);
    if (severity === 'fault') continue;
    for (const target of targets) {
      const concerned = target.code === alert.code || target.track?.id === alert.trackId;
      if (concerned && target.alert !== 'emergency') target.alert = severity;
    }
  }
}
