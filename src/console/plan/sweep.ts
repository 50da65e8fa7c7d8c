// The antenna's bearing between `sector` events, which come in jerks.
import type { SectorEvent } from '../../core/events.js';
import { bearingDeg, signedDeg } from '../../core/maths.js';

/** If no event comes within three sectors of 32, the antenna has stopped, and so does the sweep. */
const MAX_LEAD_DEG = (3 * 360) / 32;
/** The sweep closes on its estimate with this time constant. */
const SMOOTHING_MS = 120;

export class Sweep {
  private sector: SectorEvent | null = null;
  private leadDeg: number = 0;
  private shownDeg: number = 0;

  /** The bearing to draw, `elapsedMs` after the last call. `speed` is stream seconds a second. */
  advance(sector: SectorEvent, elapsedMs: number, speed: number): number {
    if (this.sector === null) this.shownDeg = sector.azimuthDeg;
    if (sector !== this.sector) this.leadDeg = 0;
    else if (sector.rotationS) this.leadDeg += (360 * speed * elapsedMs) / (1000 * sector.rotationS);
    this.sector = sector;
    const errorDeg = signedDeg(sector.azimuthDeg + Math.min(this.leadDeg, MAX_LEAD_DEG) - this.shownDeg);
    this.shownDeg = bearingDeg(this.shownDeg + errorDeg * (1 - Math.exp(-elapsedMs / SMOOTHING_MS)));
    return this.shownDeg;
  }
}
