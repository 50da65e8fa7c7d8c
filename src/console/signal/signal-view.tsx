// The scope and the spectrum. The daemon makes them only while this view is open and its tab is in front.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Desk } from '../desk.js';
import { ScopePanel } from './scope-panel.js';
import { SpectrumPanel } from './spectrum-panel.js';

export function SignalView({ desk }: { desk: Desk }): VNode {
  const { store, link } = desk;
  const [code, setCode] = useState(desk.targets.find(({ key }) => key === desk.selected)?.code ?? null);
  useEffect(() => {
    const watch = (): void => link.watchSignal(document.hidden ? null : { code });
    watch();
    document.addEventListener('visibilitychange', watch);
    return () => {
      document.removeEventListener('visibilitychange', watch);
      link.watchSignal(null);
    };
  }, [link, code]);
  return (
    <div class="stack signal">
      {store.picture.status?.source.picture !== 'survey' && <ScopePanel desk={desk} code={code} onCode={setCode} />}
      <SpectrumPanel store={store} />
    </div>
  );
}
