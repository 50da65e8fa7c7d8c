import { useEffect } from 'preact/hooks';
import type { EventType } from '../../core/events.js';
import { type Link, NO_EXTRAS } from '../link.js';

/** Asks for costly events only while the component is shown and the browser's tab is in front. */
export function useExtras(link: Link, types: readonly EventType[], scopeCode: string | null = null): void {
  useEffect(() => {
    const ask = (): void => link.ask(document.hidden ? NO_EXTRAS : { types, scopeCode });
    ask();
    document.addEventListener('visibilitychange', ask);
    return () => {
      document.removeEventListener('visibilitychange', ask);
      link.ask(NO_EXTRAS);
    };
  }, [link, types.join(), scopeCode]);
}
