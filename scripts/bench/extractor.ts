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

// Fruit comes from aircraft, and so grows with them. The last rows hold it still: a fruit costs less than a reply that
// ends in a plot, so that ratio shows a change in the mix as well as in the cost.
const SKIES = [
  { name: 'no fruit', fruitPerS: [0, 0], durationS: 60, goal: { max: 2 } },
  { name: 'fruit in step', fruitPerS: [10_000, 1000], durationS: 20, goal: { max: 2 } },
  { name: '10,000 fruit/s', fruitPerS: [10_000, 10_000], durationS: 20, goal: undefined },
];
for (const { name, fruitPerS, durationS, goal } of SKIES) {
  const [many, few] = [900, 90].map((count, at) => costUs(count, fruitPerS[at], durationS));
  figure(`90 aircraft, ${name}`, few, 'µs');
  figure(`900 aircraft, ${name}`, many, 'µs');
  figure('900 against 90', many / few, '×', goal);
}
