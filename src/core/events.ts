// The public events. `t` is seconds from the first sample, codes are four octal digits, and the unknown is `null`.
import type { Mode } from '../standard/limits.js';

export interface ReadyEvent {
  type: 'ready';
  /** The WebSocket's address. */
  url: string;
  /** The page's address. */
  console: string;
  /** UTC of the first sample. */
  epoch: string | null;
}

export interface ReplyEvent {
  type: 'reply';
  /** F1's leading edge at half amplitude. */
  t: number;
  code: string;
  spi: boolean;
  x: boolean;
  mode: Mode | null;
  altitudeFt: number | null;
  levelDbfs: number;
  snrDb: number;
  garbled: boolean;
}

export interface InterrogationEvent {
  type: 'interrogation';
  /** P3's leading edge. */
  t: number;
  mode: Mode;
  azimuthDeg: number | null;
  own: boolean;
  sent: boolean;
  /** These three come only with an overheard interrogation. */
  levelDbfs?: number;
  p2Db?: number | null;
  p4?: 'short' | 'long' | null;
}

/** A code heard repeatedly, its interrogations unknown. */
export interface ContactEvent {
  type: 'contact';
  t: number;
  code: string;
  mode: Mode | null;
  altitudeFt: number | null;
  /** The same aircraft's code in the other mode. */
  pairedCode: string | null;
  hits: number;
  levelDbfs: number;
  /** Replies a second since the last report of this contact. */
  ratePerS: number;
  spi: boolean;
}

/** One target in one pass of the beam, or in one period of a fixed antenna. */
export interface PlotEvent {
  type: 'plot';
  t: number;
  /** Slant range from the interrogator. */
  rangeM: number | null;
  azimuthDeg: number | null;
  latitudeDeg: number | null;
  longitudeDeg: number | null;
  code: string | null;
  /** Pressure altitude. */
  altitudeFt: number | null;
  /** Corrected for QNH, below the transition level. */
  qnhAltitudeFt: number | null;
  codeValid: boolean;
  altitudeValid: boolean;
  spi: boolean;
  garbled: boolean;
  hits: number;
  levelDbfs: number;
  runLengthDeg: number | null;
  /** The track that took this plot; its `track` event comes next. */
  trackId: number | null;
  /** True for the site monitor's fixed transponder. */
  parrot: boolean;
}

export interface TrackEvent {
  type: 'track';
  t: number;
  id: number;
  state: 'tentative' | 'confirmed' | 'coasting' | 'ended';
  eastM: number | null;
  northM: number | null;
  latitudeDeg: number | null;
  longitudeDeg: number | null;
  speedKt: number | null;
  headingDeg: number | null;
  climbFpm: number | null;
  code: string | null;
  altitudeFt: number | null;
}

export interface AlertEvent {
  type: 'alert';
  t: number;
  /** The same when the alert starts and when it clears. */
  id: string;
  active: boolean;
  /** `hijack`, `radio-failure`, `emergency`, `watch`, or a monitor's. */
  kind: string;
  code: string | null;
  trackId: number | null;
  message: string;
}

/** An overheard radar. */
export interface InterrogatorEvent {
  type: 'interrogator';
  t: number;
  id: number;
  prf: number;
  /** The periods in turn, or `null` if they do not repeat. */
  staggerUs: number[] | null;
  interlace: string | null;
  rotationS: number | null;
  beamwidthDeg: number | null;
  /** At the peak of its beam. */
  levelDbfs: number;
  /** Interrogations heard. */
  hits: number;
}

/** The antenna crosses the start of one of 32 sectors; sector 0 starts at north. */
export interface SectorEvent {
  type: 'sector';
  t: number;
  azimuthDeg: number;
  rotationS: number | null;
}

/**
 * `overrun`: the decoder fell behind. `overflow`: the radio dropped samples. `restart`: the radio was restarted.
 * `recording`: the file says that samples are missing. `loop`, `seek`: a replay jumped. `worker`: a decoder died.
 */
export const GAP_REASONS = ['overrun', 'overflow', 'restart', 'recording', 'loop', 'seek', 'worker'] as const;
export type GapReason = (typeof GAP_REASONS)[number];

export interface GapEvent {
  type: 'gap';
  t: number;
  samples: number | null;
  reason: GapReason;
}

export interface DroppedEvent {
  type: 'dropped';
  t: number;
  events: number;
}

/** One value that the site monitor watches. */
export interface MonitorReading {
  /** Also the `kind` of its alert. */
  name: string;
  value: number | null;
  unit: string;
  min: number | null;
  max: number | null;
  ok: boolean;
}

export interface SourceStatus {
  name: string;
  kind: 'radio' | 'simulator' | 'replay' | 'pipe';
  simulated: boolean;
  rateHz: number;
  centreHz: number;
  epoch: string | null;
  /** What the station can give: plots with azimuth, plots with range alone, contacts, or other radars. */
  picture: 'plan' | 'range' | 'contacts' | 'survey';
  maxRangeM: number | null;
  /** No samples have come for some seconds. */
  stalled: boolean;
}

export interface TransmitterStatus {
  /** `none`: no transmitter. `off`: not armed. `on`: interrogating. `disarmed`: stopped until a restart. */
  state: 'none' | 'off' | 'on' | 'disarmed';
  /** Counts since the start. */
  sent: number;
  late: number;
  starved: number;
  refused: number;
}

export interface ReplayStatus {
  positionS: number;
  durationS: number;
  speed: number;
  paused: boolean;
  loop: boolean;
}

export interface StatusEvent {
  type: 'status';
  t: number;
  source: SourceStatus;
  samplesPerS: number;
  repliesPerS: number;
  interrogationsPerS: number;
  plotsPerS: number;
  /** Noise power in the sampled band. */
  noiseDbfs: number | null;
  /** The share of samples at full scale. */
  clippedShare: number;
  /** The share of the decoder threads' time that is used. */
  load: number;
  /** The decoder is leaving out its costly fits to keep up. */
  shedding: boolean;
  /** Counts since the start. */
  gaps: number;
  lostSamples: number;
  rejections: Record<string, number>;
  transmitter: TransmitterStatus;
  monitor: MonitorReading[];
  replay: ReplayStatus | null;
  /** `null` where the source cannot be recorded. */
  recording: { active: boolean; name: string | null; bytes: number } | null;
  warnings: string[];
}

export type Verdict = 'pass' | 'fail' | 'inconclusive' | 'not-measured';

export interface CheckEvent {
  type: 'check';
  id: string;
  clause: string;
  mode: Mode | null;
  value: number | null;
  unit: string;
  min: number | null;
  max: number | null;
  uncertainty: number | null;
  verdict: Verdict;
  reason: string | null;
}

/** The live readout of `ssr bench watch`. */
export interface ReadoutEvent {
  type: 'readout';
  t: number;
  code: string | null;
  /** The Mode C reply's pulses, as a code. */
  altitudeCode: string | null;
  altitudeFt: number | null;
  spi: boolean;
  replyRatioAPercent: number | null;
  replyRatioCPercent: number | null;
  delayUs: number | null;
  levelDbm: number | null;
  p2Db: number | null;
  message: string | null;
  simulated: boolean;
}

export interface DriverEvent {
  type: 'driver';
  name: string;
  available: boolean;
  version: string | null;
  devices: { source: string; label: string }[];
  /** How to get the driver, if it is missing. */
  advice: string | null;
}

/** The envelope of one reply. Made only while a client asks for it. */
export interface ScopeEvent {
  type: 'scope';
  t: number;
  code: string;
  spi: boolean;
  x: boolean;
  /** The first point's time from F1, and the step between points. */
  startUs: number;
  stepUs: number;
  /** Full scale is 1. */
  envelope: number[];
}

/** The sampled band, lowest frequency first. Made only while a client asks for it. */
export interface SpectrumEvent {
  type: 'spectrum';
  t: number;
  centreHz: number;
  rateHz: number;
  meanDbfs: number[];
  peakDbfs: number[];
}

export type SsrEvent =
  | ReadyEvent
  | ReplyEvent
  | InterrogationEvent
  | ContactEvent
  | PlotEvent
  | TrackEvent
  | AlertEvent
  | InterrogatorEvent
  | SectorEvent
  | GapEvent
  | DroppedEvent
  | StatusEvent
  | CheckEvent
  | ReadoutEvent
  | DriverEvent
  | ScopeEvent
  | SpectrumEvent;

export type EventType = SsrEvent['type'];
export type EventOf<T extends EventType> = Extract<SsrEvent, { type: T }>;

// biome-ignore format: a list of names
export const EVENT_TYPES: readonly EventType[] = [
  'ready', 'reply', 'interrogation', 'contact', 'plot', 'track', 'alert', 'interrogator', 'sector', 'gap', 'dropped',
  'status', 'check', 'readout', 'driver', 'scope', 'spectrum',
];

/** Types that cost work to make, and so go only to those who name them. */
export const ON_REQUEST_TYPES: readonly EventType[] = ['scope', 'spectrum'];
