import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Desk } from '../desk.js';
import { useExtras } from '../widgets/extras.js';
import { ScopePanel } from './scope-panel.js';
import { SpectrumPanel } from './spectrum-panel.js';

export function SignalView({ desk }: { desk: Desk }): VNode {
  const { store, link } = desk;
  const [code, setCode] = useState(desk.targets.find(({ key }) => key === desk.selected)?.code ?? null);
  useExtras(link, ['scope', 'spectrum'], code);
  return (
    <div class="stack signal">
      {store.picture.status?.source.picture !== 'survey' && <ScopePanel desk={desk} code={code} onCode={setCode} />}
      <SpectrumPanel store={store} />
    </div>
  );
}
