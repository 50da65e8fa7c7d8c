import { useLayoutEffect, useRef } from 'preact/hooks';

/** By `KeyboardEvent.key`, with letters in lower case and `Shift+` before a shifted one, so Caps Lock changes nothing. */
type KeyActions = Readonly<Record<string, () => void>>;

/** Only keys that take a step act again when held. The others are switches. */
const REPEATING = /^(Arrow|[-+=,.np]$)/;

function keyName({ key, shiftKey }: KeyboardEvent): string {
  return /^[a-z]$/i.test(key) ? `${shiftKey ? 'Shift+' : ''}${key.toLowerCase()}` : key;
}

/** True if the focused control has its own use for the key. */
function isTaken({ key, target }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.matches('input[type=range], select')) return /^(Arrow|Page|Home|End| $)/.test(key);
  return target.matches('input') || (key === ' ' && target.matches('button'));
}

/** Keys that work anywhere on the page while the component is shown. */
export function useKeys(actions: KeyActions): void {
  const latest = useRef(actions);
  latest.current = actions;
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const action = latest.current[keyName(event)];
      if (!action || event.ctrlKey || event.metaKey || event.altKey || isTaken(event)) return;
      // Escape keeps its own meaning too, which is to close the help.
      if (event.key !== 'Escape') event.preventDefault();
      if (!event.repeat || REPEATING.test(event.key)) action();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
}
