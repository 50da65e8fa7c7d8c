// The CPU time that the simulator takes for a second of each scenario, with the interrogator in the loop.
import { interrogatorSettings } from '../../src/interrogator/settings.js';
import { planSimulation } from '../../src/sim/plan.js';
import { loadScenario } from '../../src/sim/scenario.js';
import { simulateBlocks } from '../../src/station/simulate.js';

const DURATION_S = 8;
/** CPU seconds for a second of signal. The default sky must leave most of a core to the decoder. */
const GOALS: Readonly<Record<string, number>> = { default: 0.2, listening: 0.2, bench: 0.2, crowded: 1 };

for (const [name, goal] of Object.entries(GOALS)) {
  const scenario = loadScenario(name);
  const plan = planSimulation(scenario, { txRateHz: 20e6, uplink: scenario.listening });
  const before = process.cpuUsage();
  let replies = 0;
  for (const block of simulateBlocks(plan, interrogatorSettings.parse({}), DURATION_S)) replies += block.replies.length;
  const { user, system } = process.cpuUsage(before);
  const load = (user + system) / 1e6 / DURATION_S;
  const scene = `${plan.streams[0].rateHz / 1e6} MS/s, ${Math.round(replies / DURATION_S)} replies a second`;
  console.log(`${name.padEnd(10)} ${load.toFixed(2)} of a core (goal ${goal})   ${scene}`);
}
