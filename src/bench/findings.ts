import type { CheckEvent } from '../core/events.js';
import type { Html } from './report/html.js';

/** A label and its text, such as the code that was read. */
export type Fact = readonly [label: string, text: string];

export interface Figure {
  readonly title: string;
  readonly caption: string;
  readonly drawing: Html;
}

/** All that a measurement found. */
export interface Findings {
  readonly checks: readonly CheckEvent[];
  /** Tests of the standard that this test set can never make. They are listed, and count for nothing. */
  readonly beyondReach?: readonly CheckEvent[];
  /** One line for each thing that is wrong with the signal or the rig, with its cure. */
  readonly diagnoses: readonly string[];
  readonly facts: readonly Fact[];
  readonly figures: readonly Figure[];
}
