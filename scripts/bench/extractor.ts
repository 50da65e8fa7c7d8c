// The extractor's CPU time for each reply as the sky fills, with every event made. No samples are decoded.
import { median } from '../../src/core/maths.js';
import { MONOPULSE, sky, station, traffic } from '../../test/extractor/sky.js';
import { figure } from './support/goals.js';

const ROUNDS = 5;
const site = { latitudeDeg: 14.5, longitudeDeg: 121, heightM: 30 };

function costUs(count: number, fruitPerS: number, durationS: number): number {
  const observations = sky({ aircraft: traffic(count), fruitPerS, durationS });
  const replies = observations.filter(({ kind }) => kind === 'reply').length;
  const costs = Array.from({ length: ROUNDS }, () => {
    const stage = station(() => {}, { stream: MONOPULSE, site });
    const before = process.cpuUsage();
    for (const observation of observations) stage.push(observation);
    stage.flush();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / replies;
  });
  return median(costs);
}

for (const [name, fruitPerS, durationS] of [
  ['no fruit', 0, 60],
  ['10,000 fruit/s', 10_000, 20],
] as const) {
  const [many, few] = [900, 90].map((count) => costUs(count, fruitPerS, durationS));
  figure(`90 aircraft, ${name}`, few, 'µs');
  figure(`900 aircraft, ${name}`, many, 'µs');
  figure('900 against 90', many / few, '×', { max: 2 });
}
