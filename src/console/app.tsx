// The page's frame: header, alarms, the chosen view, footer.
import type { VNode } from 'preact';
import { useDesk } from './desk.js';
import { AlarmBar } from './frame/alarm-bar.js';
import { Footer } from './frame/footer.js';
import { Header } from './frame/header.js';
import { LinkBar } from './frame/link-bar.js';
import { ReplayBar } from './frame/replay-bar.js';
import { Tabs, useViews } from './frame/tabs.js';
import type { Link } from './link.js';
import type { Store } from './state/store.js';
import { Empty } from './widgets/panel.js';

export function App({ store, link }: { store: Store; link: Link }): VNode {
  const desk = useDesk(store, link);
  const { views, current } = useViews(store.picture);
  const replay = store.picture.status?.replay;
  const stale = store.link !== 'live' || store.picture.status?.source.stalled;
  return (
    <>
      <Header desk={desk}>
        <Tabs views={views} current={current} />
      </Header>
      <LinkBar store={store} />
      <AlarmBar desk={desk} />
      <main class={stale ? 'stale' : ''} aria-label={current?.name}>
        {current ? <current.View desk={desk} /> : <Empty title="Waiting for the station" />}
      </main>
      {replay && <ReplayBar replay={replay} link={link} />}
      <Footer desk={desk} />
    </>
  );
}
