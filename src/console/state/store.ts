// All that the page knows, built from the events. It has no part of the browser in it.
import type {
  GapEvent,
  InterrogationEvent,
  PlotEvent,
  ScopeEvent,
  SectorEvent,
  SpectrumEvent,
  SsrEvent,
  StatusEvent,
} from '../../core/events.js';
import { keepNewest, Picture } from '../../core/picture.js';
import { Alarms } from './alarms.js';
import { contactTargets, untracked } from './contacts.js';
import { History } from './history.js';
import { markAlerts, type Position, plotPosition, type Target, trackTarget } from './targets.js';

/** `silent`: connected, but nothing comes. `stopped`: the daemon said goodbye. `refused`: it wants another token. */
export type LinkState = 'connecting' | 'live' | 'silent' | 'lost' | 'stopped' | 'refused';

/** A plot as the plan view draws it. */
export interface Blip extends Pick<PlotEvent, 't' | 'code' | 'altitudeFt'> {
  readonly position: Position;
  readonly tracked: boolean;
}

export const TRAIL_S = 60;
/** A minute of 900 aircraft under an antenna that turns in 4 s. */
const MAX_BLIPS = 13_500;
const MAX_GAPS = 8;
/** Two turns of an en-route radar, with room for three such radars heard all the way round. */
export const OVERHEARD_S = 25;
const MAX_OVERHEARD = 35_000;
/** These come in hundreds. The plan view looks for them itself, and the tables wait for the next status. */
const TRAFFIC_TYPES: ReadonlySet<string> = new Set(['plot', 'track', 'contact', 'sector', 'interrogation']);

export class Store {
  link: LinkState = 'connecting';
  picture: Picture = new Picture();
  history: History = new History();
  readonly alarms: Alarms = new Alarms();
  /** Oldest first. */
  blips: Blip[] = [];
  gaps: GapEvent[] = [];
  /** Other radars' interrogations, which come only while the survey is watched. */
  overheard: InterrogationEvent[] = [];
  sector: SectorEvent | null = null;
  scope: ScopeEvent | null = null;
  spectrum: SpectrumEvent | null = null;
  /** Events that the daemon held back because this page was slow. */
  missedEvents: number = 0;
  /** Why the last command failed. */
  notice: string | null = null;
  /** Rises with every event that can change the plan view. */
  revision: number = 0;
  /** Called when the page's text should be drawn again. */
  onChange: () => void = () => {};
  /** By track. */
  private readonly lastPlots: Map<number, PlotEvent> = new Map();

  get nowS(): number {
    return this.picture.status?.t ?? this.picture.readout?.t ?? 0;
  }

  push(event: SsrEvent): void {
    this.picture.push(event);
    if (event.type === 'plot') this.addPlot(event);
    else if (event.type === 'interrogation') this.overheard.push(event);
    else if (event.type === 'sector') this.sector = event;
    else if (event.type === 'scope') this.scope = event;
    else if (event.type === 'spectrum') this.spectrum = event;
    else if (event.type === 'alert') this.alarms.push(event);
    else if (event.type === 'dropped') this.missedEvents += event.events;
    else if (event.type === 'gap') this.addGap(event);
    else if (event.type === 'status') this.age(event);
    if (event.type !== 'sector') this.revision++;
    if (!TRAFFIC_TYPES.has(event.type)) this.onChange();
  }

  /** One for each aircraft. */
  targets(): Target[] {
    const { tracks, contacts, alerts } = this.picture;
    const tracked = [...tracks.values()].map((track) => trackTarget(track, this.lastPlots.get(track.id) ?? null));
    const targets = [...tracked, ...untracked(contactTargets([...contacts.values()]), tracked)];
    markAlerts(targets, [...alerts.values()]);
    return targets;
  }

  /** The daemon may be a new one, whose times and numbers start again. */
  connected(): void {
    this.picture = new Picture();
    this.gaps = [];
    this.notice = null;
    this.forgetTraffic();
    this.setLink('connecting');
  }

  setLink(link: LinkState): void {
    if (link === this.link) return;
    this.link = link;
    this.onChange();
  }

  setNotice(notice: string | null): void {
    this.notice = notice;
    this.onChange();
  }

  private age(status: StatusEvent): void {
    this.blips = this.blips.filter(({ t }) => t > status.t - TRAIL_S).slice(-MAX_BLIPS);
    this.overheard = this.overheard.filter(({ t }) => t > status.t - OVERHEARD_S).slice(-MAX_OVERHEARD);
    this.history.sample(status, this.targets());
  }

  private addPlot(plot: PlotEvent): void {
    const { t, code, altitudeFt, trackId } = plot;
    const position = plotPosition(plot);
    if (position) this.blips.push({ t, code, altitudeFt, position, tracked: trackId !== null });

    if (trackId !== null) keepNewest(this.lastPlots, trackId, plot);
  }

  private addGap(gap: GapEvent): void {
    if (gap.reason === 'seek') this.forgetTraffic();
    else if (gap.reason !== 'loop') this.gaps = [gap, ...this.gaps].slice(0, MAX_GAPS);
  }

  private forgetTraffic(): void {
    this.blips = [];
    this.overheard = [];
    this.lastPlots.clear();
    this.history = new History();
    this.sector = null;
    this.scope = null;
    this.spectrum = null;
    this.alarms.endAll();
    this.revision++;
  }
}
