import { DeviceError } from '../core/errors.js';
import type { Output } from '../output/output.js';
import type { Station, StationHooks } from '../station/station.js';
import { onInterrupt } from './terminal.js';

/**
 * Runs a station until it ends or is interrupted, and closes its source and outputs whatever happens.
 * `openOutputs` adds each as it opens it, so that a refusal half-way leaves none open. Returns the exit status.
 */
export async function operate(
  station: Station,
  openOutputs: (outputs: Output[]) => Promise<void>,
  hooks: StationHooks = {},
): Promise<number> {
  const outputs: Output[] = [];
  const stopListening = onInterrupt(() => station.stop());
  try {
    station.check();
    await openOutputs(outputs);
    await station.run(outputs, hooks);
  } finally {
    await Promise.all([station.source.close(), ...outputs.map((output) => output.close())]).finally(stopListening);
  }
  return outputs.some((output) => output.failed) ? DeviceError.exitStatus : 0;
}
