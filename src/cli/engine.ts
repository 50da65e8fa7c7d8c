// Settings of V8 for the commands that stream samples. The library leaves its host's engine alone.
import { setFlagsFromString } from 'node:v8';

const FLAGS = [
  // The young space would double as the process ages, which looks like a leak and gains nothing here.
  '--semi-space-growth-factor=1',
  // A reply passes through many small functions. Inlining them all into each other takes longer than it saves.
  '--max-inlined-bytecode-size=60',
  '--max-inlined-bytecode-size-cumulative=200',
];

/** Waits for the first thread, because after any change of flags Node compiles its own modules afresh in a new one. */
export function tuneEngine(): void {
  process.once('worker', (worker) =>
    worker.once('message', () => {
      for (const flag of FLAGS) setFlagsFromString(flag);
    }),
  );
}
