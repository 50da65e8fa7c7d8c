import { clamp } from '../../core/maths.js';
import { duration } from '../state/format.js';
import { HISTORY_S } from '../state/history.js';
import type { Store } from '../state/store.js';
import type { ChartAxis } from './chart.js';

const LEAST_SPAN_S = 30;

/** Seconds before now, as far back as the page remembers. `future` is the share of that span left free at the right. */
export function timeAxis({ history, nowS }: Store, future: number = 0): ChartAxis {
  const spanS = clamp(nowS - (history.statuses[0]?.t ?? nowS), LEAST_SPAN_S, HISTORY_S);
  return {
    range: [-spanS, future * spanS],
    steps: [5, 10, 15, 30, 60, 120, 300],
    format: (seconds) => (seconds < 0 ? `−${duration(-seconds)}` : seconds === 0 ? 'now' : ''),
  };
}
