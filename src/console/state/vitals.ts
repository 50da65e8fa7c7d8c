// What the status says of the receiver, and when a figure needs attention.
import type { StatusEvent } from '../../core/events.js';
import type { Fact } from '../widgets/panel.js';
import { figure } from './format.js';

/** Where the station itself starts to warn. */
const MAX_CLIPPED_SHARE = 1e-3;
/** Above this, a burst of traffic costs samples. */
const MAX_LOAD = 0.8;

/** Replies, or on 1030 MHz interrogations. */
export function heardPerS({ source, repliesPerS, interrogationsPerS }: StatusEvent): number {
  return source.picture === 'survey' ? interrogationsPerS : repliesPerS;
}

export function vitalSigns(status: StatusEvent): Fact[] {
  const survey = status.source.picture === 'survey';
  return [
    [survey ? 'Interrogations' : 'Replies', `${figure(heardPerS(status))}/s`],
    ['Noise', figure(status.noiseDbfs, 1, 'dBFS')],
    ['Clipping', figure(100 * status.clippedShare, 3, '%'), status.clippedShare > MAX_CLIPPED_SHARE],
    ['Load', figure(100 * status.load, 0, '%'), status.load > MAX_LOAD || status.shedding],
    ['Gaps', figure(status.gaps), status.lostSamples > 0],
  ];
}
