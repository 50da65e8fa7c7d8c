// The air picture: decides which targets are aircraft, and sends their plots, tracks and alerts.
import { LocalFrame, type Place } from '../core/geodesy.js';
import { powerDb } from '../core/maths.js';
import type { EventSink } from '../core/stage.js';
import { altitudeToCode } from '../standard/altitude.js';
import { RANGE_M_PER_US } from '../standard/units.js';
import { isEcho, isPhantom, isRing, isSecondTimeAround } from './artefacts.js';
import type { AzimuthFinder } from './azimuth.js';
import { GhostFilter, isSplit, MAX_DETOUR_M } from './ghosts.js';
import { isClear, ofMode } from './hits.js';
import { Alignment } from './parrot.js';
import { plotEvent } from './plot-event.js';
import { type Report, toReport, validAltitudeFt } from './report.js';
import type { Target } from './resolve.js';
import type { ExtractorSettings } from './settings.js';
import { Squawks } from './squawks.js';
import type { Track } from './track.js';
import { likeliest, Tracker } from './tracker.js';
import { countReadings, settle } from './vote.js';

/** The slant range from another's radar, given half the path from it by way of the aircraft; `null` if ambiguous. */
export type BistaticRange = (halfPathM: number, azimuthDeg: number, altitudeFt: number | null) => number | null;

/** How the station was scanning when a target was found. */
export interface Scan {
  readonly revisitS: number;
  readonly staggered: boolean;
  readonly asksModeA: boolean;
}

/** Chance does not line up this many replies, so they make a plot even if garble leaves no two alike. */
const SURE_HITS = 8;
/** The usual level follows about this many plots. */
const LEVEL_PLOTS = 32;
const FAINT_DB = 6;

export class Picture {
  readonly alignment: Alignment;
  readonly squawks: Squawks;
  readonly tracker: Tracker;
  private readonly ghosts: GhostFilter = new GhostFilter();
  private readonly frame: LocalFrame | null;
  /** The traffic's mean level, brought to a range of 1 m. */
  private usualDb: number = Number.NaN;

  constructor(
    private readonly settings: ExtractorSettings,
    site: Place | null,
    private readonly bistatic: BistaticRange | null,
    private readonly azimuths: AzimuthFinder,
    private readonly sink: EventSink,
  ) {
    this.frame = site && new LocalFrame(site);
    this.alignment = new Alignment(settings);
    this.squawks = new Squawks(settings.watch, sink);
    this.tracker = new Tracker(this.frame, sink);
  }

  /** Takes a target at `tS`, when its run is over. Returns true if its hits answer their interrogations. */
  add(tS: number, found: Target, scan: Scan): boolean {
    const first = this.locate(found);
    const near = first ? this.tracker.near(first.rangeM, MAX_DETOUR_M) : [];
    const track = first && likeliest(first, near);
    const target = track ? settleBy(track, found) : found;
    const report = target === found ? first : this.locate(target);
    const vouched = report !== null && track !== null && vouchesFor(track, report);
    if (!vouched && !this.standsAlone(target, scan)) return false;
    if (!report) {
      const placement = { rangeM: null, azimuthDeg: this.azimuthOf(target), track: null, parrot: false };
      this.sink.emit(plotEvent(target, placement, this.frame, this.settings));
    } else if (vouched ? !this.isSideLobeOf(track, report) : !this.isCopy(target, report, near, track)) {
      this.accept(tS, target, report, track, scan);
    }
    return true;
  }

  /** Takes a target that is still in the beam, for its alert alone. Returns true once its code is beyond doubt. */
  preview(tS: number, target: Target, scan: Scan): boolean {
    const { identity, hits } = target;
    if (!identity?.valid || !this.squawks.watches(identity.code) || !this.standsAlone(target, scan)) return false;
    // Garble can turn 7300 into 7700, so replies that a neighbour may have touched count for half.
    const modeA = ofMode(hits, 'A');
    if (countReadings(modeA, identity.code) + countReadings(modeA.filter(isClear), identity.code) < 4) return false;
    const report = this.locate(target) ?? toReport(target, 0, null);
    const track = likeliest(report, this.tracker.near(report.rangeM, MAX_DETOUR_M));
    this.squawks.hear(tS, report, track?.state === 'tentative' ? null : track, scan.revisitS);
    return true;
  }

  private accept(tS: number, found: Target, first: Report, known: Track | null, scan: Scan): void {
    let target = found;
    if (this.azimuths.calibrate(found.hits, found.peakDbfs))
      target = { ...found, bearing: this.azimuths.find(found.hits) };
    let report = target === found ? first : (this.locate(target) ?? first);
    const parrot = this.alignment.isParrot(report);
    if (parrot && this.alignment.calibrate(report)) report = this.locate(target) ?? report;
    const track = this.tracker.take(report, known, scan.revisitS);
    const { rangeM, azimuthDeg } = report;
    this.sink.emit(plotEvent(target, { rangeM, azimuthDeg, track, parrot }, this.frame, this.settings));
    if (track) this.tracker.announce(track, report.tS);
    this.squawks.hear(tS, report, track, scan.revisitS);
    const levelDb = levelAt1mDb(target);
    this.usualDb = Number.isNaN(this.usualDb) ? levelDb : this.usualDb + (levelDb - this.usualDb) / LEVEL_PLOTS;
  }

  /** True if the target's own replies show a transponder that answers this station. */
  private standsAlone(target: Target, scan: Scan): boolean {
    const { minHits } = this.settings;
    const { length } = target.hits;
    // Every transponder answers Mode A (9.2.1.3.1), so a few replies without it are scraps of garble.
    const coherent = target.repeats >= (minHits > 3 ? 2 : 1) && (target.identity !== null || !scan.asksModeA);
    if (length < minHits || (length < SURE_HITS && !coherent)) return false;
    return (
      !isPhantom(target) && !isSecondTimeAround(target, scan.staggered, levelAt1mDb(target) < this.usualDb - FAINT_DB)
    );
  }

  private isCopy(target: Target, report: Report, near: readonly Track[], own: Track | null): boolean {
    if (!own && isSplit(report, near)) return true;
    if (!this.settings.removeGhosts) return false;
    if (isEcho(target) || isRing(target)) return true;
    // A listener's levels say nothing of the path by which the interrogation came.
    const others = this.bistatic ? [] : near.filter((track) => track !== own);
    return this.ghosts.isGhost(report, others);
  }

  /** Near the overhead a track's gate is many degrees wide, and takes in the side lobes that come before the beam. */
  private isSideLobeOf(track: Track, report: Report): boolean {
    return track.misses === 0 && !this.bistatic && track.last.levelDbfs - report.levelDbfs > 20;
  }

  private azimuthOf({ bearing }: Target): number | null {
    return bearing && this.alignment.azimuth(bearing.deg);
  }

  private locate(target: Target): Report | null {
    const azimuthDeg = this.azimuthOf(target);
    const pathM = this.alignment.range(target.delayUs * RANGE_M_PER_US);
    if (!this.bistatic) return toReport(target, pathM, azimuthDeg);
    const rangeM = azimuthDeg === null ? null : this.bistatic(pathM, azimuthDeg, validAltitudeFt(target));
    return rangeM === null ? null : toReport(target, rangeM, azimuthDeg);
  }
}

/** A confirmed track that expects a report, with its code or its altitude, is evidence enough for it. */
function vouchesFor(track: Track, report: Report): boolean {
  if (track.state === 'tentative') return false;
  const sameAltitude = track.reaches(report.altitudeFt, report.tS);
  return report.code === track.code ? sameAltitude !== false : sameAltitude === true;
}

function settleBy(track: Track, target: Target): Target {
  if (target.identity?.valid !== false && target.altitude?.valid !== false) return target;
  const altitudeFt = track.altitudeAt(target.tS);
  return {
    ...target,
    identity: settle(target.identity, ofMode(target.hits, 'A'), track.code),
    altitude: settle(
      target.altitude,
      ofMode(target.hits, 'C'),
      altitudeFt === null ? null : altitudeToCode(altitudeFt),
    ),
  };
}

function levelAt1mDb({ peakDbfs, delayUs }: Target): number {
  return peakDbfs + 2 * powerDb(Math.max(1, delayUs * RANGE_M_PER_US));
}
