// The ways between an antenna and an aircraft: straight, and off a wall.
import { LocalFrame, type Offset, type Place, type Sight } from '../../core/geodesy.js';
import { LIGHT_M_PER_US, RAD_PER_DEG } from '../../standard/units.js';
import type { Scenario } from '../scenario-schema.js';

export interface Path extends Sight {
  /** Besides the loss of free space. */
  readonly lossDb: number;
}

export function directPath({ eastM, northM, upM }: Offset, lossDb: number = 0): Path {
  const rangeM = Math.sqrt(eastM * eastM + northM * northM + upM * upM);
  return { rangeM, azimuthDeg: Math.atan2(eastM, northM) / RAD_PER_DEG, lossDb };
}

export function delayS(path: Path): number {
  return path.rangeM / LIGHT_M_PER_US / 1e6;
}

export function pathLossDb({ rangeM, lossDb }: Path, frequencyHz: number): number {
  const wavelengthM = (LIGHT_M_PER_US * 1e6) / frequencyHz;
  return lossDb + 20 * Math.log10(1 + (4 * Math.PI * rangeM) / wavelengthM);
}

/** An upright wall. Gives the path to an aircraft's mirror image, or `null` if the line to it misses the wall. */
export function mirror(wall: Scenario['reflector'][number]): (aircraft: Offset) => Path | null {
  const [normalE, normalN] = [Math.sin(wall.facingDeg * RAD_PER_DEG), Math.cos(wall.facingDeg * RAD_PER_DEG)];
  const wallE = wall.rangeM * Math.sin(wall.azimuthDeg * RAD_PER_DEG);
  const wallN = wall.rangeM * Math.cos(wall.azimuthDeg * RAD_PER_DEG);
  const siteBeforeM = -wallE * normalE - wallN * normalN;
  return ({ eastM, northM, upM }) => {
    const beforeM = (eastM - wallE) * normalE + (northM - wallN) * normalN;
    if (beforeM * siteBeforeM <= 0) return null;
    const image = { eastM: eastM - 2 * beforeM * normalE, northM: northM - 2 * beforeM * normalN, upM };
    const share = siteBeforeM / (siteBeforeM + beforeM);
    const alongM = (share * image.eastM - wallE) * normalN - (share * image.northM - wallN) * normalE;
    return Math.abs(alongM) <= wall.widthM / 2 ? directPath(image, wall.lossDb) : null;
  };
}

/** Gives the line between two offsets from the site in the east, north and up of another place. */
export function lineSeenAt(place: Place, site: Place): (from: Offset, to: Offset) => Offset {
  const [here, there] = [new LocalFrame(site), new LocalFrame(place)];
  const origin = here.toOffset(place);
  const stepM = 1000;
  const [east, north, up] = (['eastM', 'northM', 'upM'] as const).map((axis) =>
    there.toOffset(here.toPlace({ ...origin, [axis]: origin[axis] + stepM })),
  );
  return (from, to) => {
    const e = (to.eastM - from.eastM) / stepM;
    const n = (to.northM - from.northM) / stepM;
    const u = (to.upM - from.upM) / stepM;
    return {
      eastM: e * east.eastM + n * north.eastM + u * up.eastM,
      northM: e * east.northM + n * north.northM + u * up.northM,
      upM: e * east.upM + n * north.upM + u * up.upM,
    };
  };
}
