// `ssr run` receives at 20 MS/s through libhackrf while a second HackRF interrogates at the highest rate.
// The virtual radios keep real time here, so they lose samples as real ones would if the host is slow.
//   npm run bench -- hackrf [seconds, default 60]
import type { PlotEvent, StatusEvent } from '../../src/core/events.js';
import { mean } from '../../src/core/maths.js';
import { RANGE_M_PER_US } from '../../src/standard/units.js';
import { busiestSecond, createRig } from '../../test/devices/rig.js';
import { benchFolder, runDaemon } from './support/daemon.js';
import { figure } from './support/goals.js';

const seconds = Number(process.argv[2] ?? 60);
const rig = createRig('hackrf', benchFolder(), { realTime: true, rangeM: 50_000, delayUs: 3 });
Object.assign(process.env, rig.options.env);

const plots: PlotEvent[] = [];
const statuses: StatusEvent[] = [];
let gaps = 0;
const flags = `--arm --rate 20M --prf 450 --duration ${seconds} --types ready,plot,gap,status`.split(' ');
const { closed } = await runDaemon([...rig.args, ...flags], (event) => {
  if (event.type === 'plot') plots.push(event);
  if (event.type === 'status') statuses.push(event);
  if (event.type === 'gap') gaps++;
});
await closed;

const { late, starved } = statuses[statuses.length - 1].transmitter;
const bursts = rig.log('burst');
const trueRangeM = rig.truth.rangeM + rig.truth.rigDelayUs * RANGE_M_PER_US;
figure('received', rig.log('receive-off').at(-1).t - rig.log('first-sample')[0].t, 's', { min: seconds });
figure('gaps', gaps, '', { max: 0 });
figure("the radios' overflows and underruns", rig.log('overflow').length + rig.log('underrun').length, '', { max: 0 });
figure('bursts late or starved', late + starved, '', { max: 0 });
figure('interrogations sent', bursts.length / seconds, '/s');
figure('interrogations in the busiest second', busiestSecond(bursts), '', { max: 450 });
figure('plots', plots.length, '', { min: Math.floor(seconds) - 1 });
figure('worst range error', Math.max(...plots.map(({ rangeM }) => Math.abs(rangeM - trueRangeM))), 'm', { max: 15 });
figure("the decoders' mean load", 100 * mean(statuses.map(({ load }) => load)), '%');
