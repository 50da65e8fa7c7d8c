import type { Warn } from '../core/errors.js';

/** For trouble that recurs with every event. The messages must be of a few fixed kinds. */
export function withoutRepeats(warn: Warn): Warn {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) warn(message);
    said.add(message);
  };
}
