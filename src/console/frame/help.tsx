import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { useKeys } from '../widgets/keys.js';
import { type Fact, Facts } from '../widgets/panel.js';

const SECTIONS: Readonly<Record<string, readonly Fact[]>> = {
  Everywhere: [
    ['Change view', '1 to 5'],
    ['Acknowledge alarms', 'A'],
    ['Disarm the transmitter', 'Shift+D'],
    ['Start or stop recording', 'Shift+R'],
    ['NM or km', 'U'],
    ['Sound', 'S'],
    ['Pause a replay', 'Space'],
    ['Skip 10 s back or on', ', or .'],
  ],
  'Plan, traffic and signal': [
    ['Next or previous aircraft', 'N P'],
    ['Filter', '/'],
    ['Pan', '← ↑ ↓ →'],
    ['Zoom', '+ −'],
    ['Fit the traffic', '0'],
    ['Measure', 'M'],
    ['Deselect', 'Esc'],
    ['Hold the scope', 'H'],
  ],
  Symbols: [
    ['Track, and where it will be in a minute', '■─'],
    ['Tentative or coasting track', '□'],
    ['Plots of the last minute', '···'],
    ['Plot with no track', '+'],
    ['Emergency', '△'],
    ['IDENT, or a watched code', '○'],
    ['Parrot', '◇'],
    ['Flight level, trend, knots', '120↑ 250'],
  ],
};

export function Help(): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const open = (): void => dialog.current?.showModal();
  useKeys({ '?': open });
  return (
    <>
      <button type="button" title="Keys and symbols (?)" onClick={open}>
        Help
      </button>
      <dialog ref={dialog} aria-label="Keys and symbols">
        {Object.entries(SECTIONS).map(([title, facts]) => (
          <section key={title}>
            <h2>{title}</h2>
            <Facts facts={facts} />
          </section>
        ))}
        <button type="button" onClick={() => dialog.current?.close()}>
          Close
        </button>
      </dialog>
    </>
  );
}
