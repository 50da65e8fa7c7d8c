// A transponder's reply is some 500 W, and it reaches both ports of the radio.
import { InputError } from '../../core/errors.js';
import { TRANSPONDER } from '../../standard/limits.js';

/** The loss from the transponder to each port, as the user declares it. */
export interface Padding {
  readonly rxPadDb?: number;
  readonly txPadDb?: number;
}

const REPLY_DBM = TRANSPONDER.powerDbw.max + 30;
// For a unit that is over its power, and for pads that are under their marking.
const MARGIN_DB = 3;
// The makers' limits for a receive port; a transmit port is given the same. No radio supported has a lower one than -15.
const HACKRF_DAMAGE_DBM = -5;
const OTHER_DAMAGE_DBM = -15;

function checkPort(port: string, flag: string, padDb: number | undefined, source: string): void {
  const damageDbm = /^\s*hackrf/i.test(source) ? HACKRF_DAMAGE_DBM : OTHER_DAMAGE_DBM;
  const neededDb = REPLY_DBM - damageDbm + MARGIN_DB;
  if (padDb === undefined) {
    throw new InputError(
      `the loss from the transponder to the radio's ${port} port is not declared, and a reply destroys a radio ` +
        `with less than ${neededDb} dB; measure it and give ${flag}, or --cal`,
    );
  }
  if (padDb >= neededDb) return;
  throw new InputError(
    `with ${padDb} dB of loss a reply of +${REPLY_DBM} dBm puts ${(REPLY_DBM - padDb).toFixed(1)} dBm into the radio's ` +
      `${port} port, which ${damageDbm} dBm damages; pad it to ${neededDb} dB or more before you connect the transponder`,
  );
}

/** Refuses a rig in which the reply could damage a radio. `receiver` and `transmitter` are as `--source` takes them. */
export function checkPadding({ rxPadDb, txPadDb }: Padding, receiver: string, transmitter: string): void {
  checkPort('receive', '--rx-pad', rxPadDb, receiver);
  checkPort('transmit', '--tx-pad', txPadDb, transmitter);
}
