// The antenna pattern, and P2's cover of its side lobes.
import { INTERROGATION } from '../../standard/limits.js';
import type { Figure } from '../findings.js';
import { type Axis, drawChart, type Point, type Series } from '../report/chart.js';
import type { Direction } from './pattern.js';

/** The close view spans this many beamwidths each side. */
const CLOSE_BEAMWIDTHS = 4;
const ANGLE = 'degrees clockwise from the boresight';
const COVER_DB = { min: -40, max: 30 } as const;

function pointsOf(directions: readonly Direction[], read: (direction: Direction) => number): Point[] {
  return directions.map((direction) => [direction.offDeg.mean, read(direction)]);
}

const withP2 = (directions: readonly Direction[]): Direction[] => directions.filter(({ p2Db }) => p2Db.count > 0);

function levels(directions: readonly Direction[]): Series[] {
  return [
    { name: 'P1', draw: 'dots', points: pointsOf(directions, ({ p1Db }) => p1Db.mean) },
    {
      name: 'P2',
      draw: 'dots',
      tone: 'second',
      points: pointsOf(withP2(directions), ({ p1Db, p2Db }) => p1Db.mean + p2Db.mean),
    },
  ];
}

/** `floorDb` is the level under which interrogations may have gone unheard. */
export function patternFigures(directions: readonly Direction[], beamwidthDeg: number, floorDb: number): Figure[] {
  const lowestDb = Math.min(INTERROGATION.sideLobesDb.max, ...directions.map(({ p1Db }) => p1Db.mean));
  const y: Axis = { label: 'dB from the peak', min: 10 * Math.floor(lowestDb / 10 - 0.5), max: 5 };
  const round: Axis = { label: ANGLE, min: -180, max: 180 };
  const closeDeg = CLOSE_BEAMWIDTHS * beamwidthDeg;
  const close = directions.filter(({ offDeg }) => Math.abs(offDeg.mean) <= closeDeg);
  const sides: [number, number][] = [
    [-180, -beamwidthDeg],
    [beamwidthDeg, 180],
  ];
  return [
    {
      title: 'Main beam',
      caption: 'The box spans the half-power points. P2 must lie in it, more than 9 dB under P1.',
      drawing: drawChart({
        x: { label: ANGLE, min: -closeDeg, max: closeDeg },
        y,
        series: levels(close),
        zones: [{ x: [-beamwidthDeg / 2, beamwidthDeg / 2], y: [y.min, INTERROGATION.p2MainBeamDb.max - 3] }],
      }),
    },
    {
      title: 'Antenna pattern',
      caption:
        "As received here, at this site's elevation and with its reflections. P1's side lobes should lie in the boxes. " +
        `Where there is no point, P1 was under ${floorDb.toFixed(0)} dB.`,
      drawing: drawChart({
        x: round,
        y,
        series: levels(directions),
        zones: sides.map((x) => ({ x, y: [y.min, INTERROGATION.sideLobesDb.max] })),
        wide: true,
      }),
    },
    {
      title: "P2's cover of the side lobes",
      caption:
        'Outside the main beam P2 must be at least P1, in the boxes. Below them, transponders answer the side lobes.',
      drawing: drawChart({
        x: round,
        y: { label: 'P2 against P1, dB', ...COVER_DB },
        series: [{ draw: 'dots', points: pointsOf(withP2(directions), ({ p2Db }) => p2Db.mean) }],
        zones: sides.map((x) => ({ x, y: [INTERROGATION.p2SideLobeDb.min, COVER_DB.max] })),
        wide: true,
      }),
    },
  ];
}
