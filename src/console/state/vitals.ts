// What the status says of the receiver, and when a figure needs attention.
import type { StatusEvent } from '../../core/events.js';
import type { Fact } from '../widgets/panel.js';
import { figure } from './format.js';

/** Replies fill about a thousandth of the time, so this share means that a good part of them is clipped. */
const MAX_CLIPPED_SHARE = 1e-4;
/** Above this, a burst of traffic costs samples. */
const MAX_LOAD = 0.8;
/** Noise above this leaves under 20 dB between the weakest reply and full scale. */
const MAX_NOISE_DBFS = -20;
/** One step of an 8-bit converter. Noise below it is lost in the rounding, and so are weak replies. */
const EIGHT_BIT_NOISE_DBFS = -45;

export function vitalSigns(status: StatusEvent): Fact[] {
  return [
    ['Replies', `${figure(status.repliesPerS)}/s`],
    ['Noise', figure(status.noiseDbfs, 1, 'dBFS')],
    ['Clipping', figure(100 * status.clippedShare, 3, '%'), status.clippedShare > MAX_CLIPPED_SHARE],
    ['Load', figure(100 * status.load, 0, '%'), status.load > MAX_LOAD || status.shedding],
    ['Gaps', figure(status.gaps), status.lostSamples > 0],
  ];
}

/** What to do about the gain, if anything. */
export function gainAdvice({ noiseDbfs, clippedShare, source }: StatusEvent): string | null {
  if (clippedShare > MAX_CLIPPED_SHARE) return 'Strong signals are clipped: lower the gain.';
  if (source.kind !== 'radio' || noiseDbfs === null) return null;
  if (noiseDbfs > MAX_NOISE_DBFS) return 'The noise leaves little headroom: lower the gain.';
  return noiseDbfs < EIGHT_BIT_NOISE_DBFS ? 'If the radio has 8 bits, raise the gain to hear weak replies.' : null;
}
