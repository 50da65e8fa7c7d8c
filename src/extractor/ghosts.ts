// False reports that copy a tracked aircraft: splits, side lobes and reflections. No path is shorter or stronger than
// the direct one, so a ghost is never nearer than its aircraft, and is weaker.
import { signedDeg } from '../core/maths.js';
import { RAD_PER_DEG } from '../standard/units.js';
import { isDiscrete, type Report } from './report.js';
import { MAX_SPEED_MPS, type Track } from './track.js';

/** The most that a reflection adds to a range: twice the distance of a reflector 10 km off. */
export const MAX_DETOUR_M = 20_000;
const REFLECTION_LOSS_DB = 3;
const SIDE_LOBE_LOSS_DB = 12;
const SIDE_LOBE_SPREAD_DB = 6;
/** No aircraft fades by this much from one scan to the next. */
const MAX_FADE_DB = 20;
/** The share of a revisit within which two reports are of the same scan. */
const SAME_SCAN = 0.9;
/** The parts of one broken run lie within this range, and this many σ of azimuth. */
const SPLIT_M = 75;
const SPLIT_SIGMAS = 18;
/** A known reflector holds for ghosts within these angles of the last. */
const REFLECTOR_WIDTH_DEG = 4;
const MIRROR_ERROR_DEG = 3;
const DETOUR_ERROR_M = 300;
const MAX_REFLECTORS = 64;

/** A flat reflector keeps the sum of the two azimuths constant, at twice its own direction. */
interface Reflector {
  readonly azimuthDeg: number;
  readonly sumDeg: number;
  readonly detourM: number;
}

/** True if the report is the rest of a pass that one of `tracks` has just had its plot from. */
export function isSplit(report: Report, tracks: readonly Track[]): boolean {
  return tracks.some((track) => {
    const { last } = track;
    const dtS = Math.abs(report.tS - last.tS);
    if (!track.hasHadPlot(report) || Math.abs(report.rangeM - last.rangeM) > SPLIT_M + MAX_SPEED_MPS * dtS)
      return false;
    if (report.codeValid && last.codeValid && report.code !== last.code) return false;
    if (track.reaches(report.altitudeFt, report.tS) === false) return false;
    if (report.azimuthDeg === null || last.azimuthDeg === null) return true;
    const sigmaDeg = Math.max(report.azimuthSigmaDeg, last.azimuthSigmaDeg);
    return Math.abs(signedDeg(report.azimuthDeg - last.azimuthDeg)) < SPLIT_SIGMAS * sigmaDeg;
  });
}

/** Near the overhead a track's own gate is many degrees wide, and takes in the side lobes that come before the beam. */
export function isSideLobe(report: Report, own: Track): boolean {
  return own.misses === 0 && own.last.levelDbfs - report.levelDbfs > MAX_FADE_DB;
}

/** Learns the site's reflectors from ghosts with a discrete code, and so knows those with a shared or garbled code too. */
export class GhostFilter {
  /** The most recently seen last. */
  private reflectors: Reflector[] = [];

  isGhost(report: Report, tracks: readonly Track[]): boolean {
    return tracks.some((track) => this.copies(report, track));
  }

  private copies(report: Report, track: Track): boolean {
    const sameCode = report.code !== null && report.code === track.code;
    const sameAltitude = track.reaches(report.altitudeFt, report.tS);
    if (sameAltitude === false || (report.codeValid && !sameCode)) return false;
    const { rangeM, sigmaM } = track.rangeAt(report.tS);
    const slackM = SPLIT_M + 3 * sigmaM;
    const detourM = report.rangeM - rangeM;
    if (detourM < -slackM || detourM > MAX_DETOUR_M) return false;

    const lossDb = track.last.levelDbfs - report.levelDbfs;
    const unique = sameCode && isDiscrete(report.code);
    // One side lobe may have started the track, and the next is no weaker. The main beam is far stronger than both.
    const fresh = unique && track.plots === 1 && report.tS - track.last.tS < SAME_SCAN * track.revisitS;
    if ((sameCode || sameAltitude) && detourM < slackM && lossDb > (fresh ? -SIDE_LOBE_SPREAD_DB : SIDE_LOBE_LOSS_DB))
      return true;
    if (lossDb < REFLECTION_LOSS_DB) return false;
    if (report.azimuthDeg === null || !track.placed) return unique;
    const { eastM, northM } = track.offsetAt(report.tS);
    const seen = {
      azimuthDeg: report.azimuthDeg,
      sumDeg: report.azimuthDeg + Math.atan2(eastM, northM) / RAD_PER_DEG,
      detourM,
    };
    if (!unique)
      return this.reflectors.some(
        (known) => isSameReflector(known, seen) && Math.abs(known.detourM - detourM) < slackM + DETOUR_ERROR_M,
      );
    this.reflectors = [...this.reflectors.filter((known) => !isSameReflector(known, seen)), seen].slice(
      -MAX_REFLECTORS,
    );
    return true;
  }
}

function isSameReflector(a: Reflector, b: Reflector): boolean {
  const apartDeg = Math.abs(signedDeg(a.azimuthDeg - b.azimuthDeg));
  return apartDeg < REFLECTOR_WIDTH_DEG && Math.abs(signedDeg(a.sumDeg - b.sumDeg)) < MIRROR_ERROR_DEG;
}
