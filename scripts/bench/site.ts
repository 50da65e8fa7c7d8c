// The whole radar on the scenario `crowded`: 400 aircraft, two reflectors and 10,000 fruit a second, scored over ten
// scans after two of warm-up. Its recording takes 4.6 GB of the temporary folder. The argument is a seed.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { BIN } from '../../test/support/ssr.js';
import { benchFolder } from './support/daemon.js';
import { figure } from './support/goals.js';

const WARM_UP_S = '8';
const [seed = '1'] = process.argv.slice(2);

function ssr(args: string[], input?: string): string {
  return execFileSync(process.execPath, [BIN, ...args], { encoding: 'utf8', input, maxBuffer: 1 << 28 });
}

const base = join(benchFolder(), 'crowded');
// The recording is removed on exit, and so after Ctrl-C too.
process.on('SIGINT', () => process.exit(130));
ssr(['simulate', 'crowded', '--seed', seed, '--out', base]);
const events = ssr(['decode', `${base}.sigmf-meta`, '--json', '--types', 'plot']);
const { plots } = JSON.parse(
  ssr(['score', '-', '--truth', `${base}.truth.jsonl`, '--warm-up', WARM_UP_S, '--json'], events),
);

figure('detection', plots.detection.percent, '%', { min: 98 });
figure('right code', plots.rightCode.percent, '%', { min: 99 });
figure('right altitude', plots.rightAltitude.percent, '%', { min: 98 });
figure('false plots', plots.falsePlots.percent, '%', { max: 0.1 });
figure('aircraft with one track', plots.oneTrack.percent, '%', { min: 98 });
figure('wrong code, validated', plots.wrongCode.percent, '%');
figure('wrong altitude, validated', plots.wrongAltitude.percent, '%');
figure("range scatter, with the transponders'", plots.rangeM.scatter, 'm');
figure('azimuth scatter', 1000 * plots.azimuthDeg.scatter, 'm°');
