// Asking the operator for figures.
import type * as z from 'zod';
import { InputError } from '../../core/errors.js';
import { check } from '../../text/check.js';
import { quantity } from '../../text/fields.js';
import type { Rig } from '../calibration.js';
import { type Estimate, plusMinus } from '../estimate.js';
import type { Operator } from '../rig/operator.js';
import type { Padding } from '../rig/padding.js';

type Figure = z.ZodType<number, unknown>;

const MOST_TRIES = 5;
export const LOSS_DB: Figure = quantity('db', 0, 200);
export const UNCERTAINTY_DB: Figure = quantity('db', 0, 10);

export class Questions {
  constructor(private readonly operator: Pick<Operator, 'ask' | 'tell'>) {}

  /** An empty answer takes `usual`, and so does the end of the input. */
  async figure(question: string, allowed: Figure, usual?: number): Promise<number> {
    return (await this.answer(question, allowed, usual, false)) as number;
  }

  /** A figure and then its uncertainty, or `null` if the operator skips it. */
  async estimate(
    question: string,
    allowed: Figure,
    uncertainty: [Figure, number],
    usual?: number,
  ): Promise<Estimate | null> {
    const value = await this.answer(`${question}, or skip`, allowed, usual, true);
    return value === null ? null : plusMinus(value, await this.figure('  Its uncertainty, ±', ...uncertainty));
  }

  /** Waits until the operator has done something. */
  async instruct(instruction: string): Promise<void> {
    if ((await this.operator.ask(`${instruction}, then press Enter.`)) === null) throw this.ended(instruction);
  }

  private ended(question: string): InputError {
    return new InputError(
      `the input ended at "${question.trim()}"; answer at a terminal, or pipe in one answer a line`,
    );
  }

  private async answer(
    question: string,
    allowed: Figure,
    usual: number | undefined,
    maySkip: boolean,
  ): Promise<number | null> {
    for (let tries = 1; ; tries++) {
      const typed = (await this.operator.ask(`${question}${usual === undefined ? '' : ` [${usual}]`}:`))?.trim();
      if (!typed && usual !== undefined) return usual;
      if (typed === undefined) throw this.ended(question);
      if (maySkip && /^s(kip)?$/i.test(typed)) return null;
      try {
        return check(allowed, typed, () => 'the answer');
      } catch (error) {
        if (!(error instanceof InputError) || tries === MOST_TRIES) throw error;
        this.operator.tell(error.message);
      }
    }
  }
}

/** The rig's losses and its step attenuator. What `known` holds is not asked. */
export async function askRig(questions: Questions, known: Padding): Promise<Rig & Required<Padding>> {
  const loss = (port: string): Promise<number> =>
    questions.figure(`Measured loss from the transponder's connector to the radio's ${port} port, in dB`, LOSS_DB);
  const rxPadDb = known.rxPadDb ?? (await loss('receive'));
  const txPadDb = known.txPadDb ?? (await loss('transmit'));
  const attenuatorMaxDb = await questions.figure(
    'Highest setting of the step attenuator in dB, 0 if there is none',
    quantity('db', 0, 150),
    0,
  );
  const attenuatorStepDb =
    attenuatorMaxDb > 0 ? await questions.figure('Its step in dB', quantity('db', 0.1, 20), 10) : 10;
  return { rxPadDb, txPadDb, attenuatorMaxDb, attenuatorStepDb };
}
