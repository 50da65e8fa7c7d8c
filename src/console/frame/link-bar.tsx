// Says when the picture cannot be trusted, and why a command failed.
import type { VNode } from 'preact';
import { clock } from '../state/format.js';
import type { LinkState, Store } from '../state/store.js';

const TROUBLES: Partial<Record<LinkState, string>> = {
  silent: 'The daemon has stopped answering.',
  lost: 'The connection to the daemon is lost. Reconnecting…',
  stopped: 'The station has stopped. The page will reconnect when it starts again.',
  refused: 'The daemon has a new token. Open the address that it printed.',
};

export function LinkBar({ store }: { store: Store }): VNode {
  const { ready, status } = store.picture;
  const trouble = TROUBLES[store.link] ?? (status?.source.stalled && 'No samples are coming from the source.');
  return (
    <div role="status">
      {trouble && (
        <p class="bar trouble">
          <strong>STALE</strong>
          <span>
            {trouble} {ready && `The picture is as it was at ${clock(store.nowS, ready.epoch)}.`}
          </span>
        </p>
      )}
      {store.notice && (
        <p class="bar fault">
          <strong>NOT DONE</strong>
          <span>{store.notice}</span>
          <button type="button" onClick={() => store.setNotice(null)}>
            Dismiss
          </button>
        </p>
      )}
    </div>
  );
}
