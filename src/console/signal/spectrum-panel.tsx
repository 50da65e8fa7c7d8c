// The sampled band and its waterfall, to set the gain by.
import type { VNode } from 'preact';
import type { SpectrumEvent } from '../../core/events.js';
import { median } from '../../core/maths.js';
import { DOWNLINK_HZ, UPLINK_HZ } from '../../standard/limits.js';
import { figure } from '../state/format.js';
import type { Store } from '../state/store.js';

import { Chart, type PlotArea } from '../widgets/chart.js';
import { Empty, Panel } from '../widgets/panel.js';
import { theme } from '../widgets/theme.js';
import { Waterfall } from './waterfall.js';

/** The axis moves in steps this large, so that a change of gain shows as the trace moving. */
const AXIS_STEP_DB = 20;

function markCarriers({ context, height, x }: PlotArea): void {
  context.fillStyle = theme('scale');
  for (const hz of [UPLINK_HZ, DOWNLINK_HZ]) context.fillRect(x(hz / 1e6) - 1, 0, 2, height);
}

function Band({ spectrum }: { spectrum: SpectrumEvent }): VNode {
  const { centreHz, rateHz, meanDbfs, peakDbfs } = spectrum;
  const binsMhz = meanDbfs.map((_, bin) => (centreHz + rateHz * (bin / meanDbfs.length - 0.5)) / 1e6);
  const floorDbfs = median(meanDbfs);
  const bottomDbfs = AXIS_STEP_DB * Math.floor((floorDbfs - 5) / AXIS_STEP_DB);
  return (
    <>
      <Chart
        label="Spectrum"
        x={{ range: [binsMhz[0], binsMhz[binsMhz.length - 1]], format: (mhz) => `${mhz} MHz` }}
        y={{ range: [bottomDbfs, 0], format: (dbfs) => figure(dbfs) }}
        data={[binsMhz, peakDbfs, meanDbfs]}
        lines={['plot', 'track']}
        paint={markCarriers}
      />
      <Waterfall spectrum={spectrum} floorDbfs={floorDbfs} />
    </>
  );
}

export function SpectrumPanel({ store: { spectrum, picture } }: { store: Store }): VNode {
  const advice = picture.status?.warnings.find((warning) => warning.includes('gain'));
  const tools = (
    <>
      <span class="caption caution">{advice && `▲ ${advice}`}</span>
      <span class="track">— mean</span>
      <span class="plot">— peak</span>
    </>
  );
  return (
    <Panel title="Spectrum, dBFS a bin" class="spectrum" tools={tools}>
      {spectrum ? <Band spectrum={spectrum} /> : <Empty title="Waiting for samples" />}
    </Panel>
  );
}
