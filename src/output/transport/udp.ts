// One datagram for each message. Nobody need be listening.
import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { errorMessage, type Warn } from '../../core/errors.js';
import { withoutRepeats } from '../warn-once.js';
import { type Address, addressError } from './address.js';
import { endsWithin, type Transport } from './transport.js';

const MAX_UNSENT = 10_000;
const CLOSE_WAIT_MS = 1000;

/** The host is looked up once, so that a slow name server can never hold up a plot. */
async function resolve(address: Address): Promise<{ address: string; family: number }> {
  try {
    const found = await lookup(address.host, { all: true });
    // Trackers listen on IPv4 far more often, and "localhost" is both.
    return found.find(({ family }) => family === 4) ?? found[0];
  } catch (error) {
    throw addressError(address, error);
  }
}

export async function openUdp(address: Address, warn: Warn): Promise<Transport> {
  const { address: ip, family } = await resolve(address);
  const socket = createSocket(family === 4 ? 'udp4' : 'udp6');
  try {
    await once(socket.bind(), 'listening');
    if (family === 4) socket.setBroadcast(true);
    // Connecting sends nothing, but shows whether there is a route.
    socket.connect(address.port, ip);
    await once(socket, 'connect');
    socket.disconnect();
  } catch (error) {
    socket.close();
    throw addressError(address, error);
  }

  const warnOnce = withoutRepeats(warn);
  let unsent = 0;
  let lastSent: Promise<void> = Promise.resolve();
  let closing: Promise<void> | null = null;
  const complain = (error: unknown): void => warnOnce(`${address.label} is losing datagrams: ${errorMessage(error)}`);
  socket.on('error', complain).unref();
  return {
    write(message: Uint8Array): void {
      if (unsent >= MAX_UNSENT) complain('the network is too slow');
      if (unsent >= MAX_UNSENT || closing) return;
      unsent++;
      lastSent = new Promise((sent) => {
        socket.send(message, address.port, ip, (error) => {
          unsent--;
          if (error) complain(error);
          sent();
        });
      });
    },
    close(): Promise<void> {
      closing ??= endsWithin(lastSent, CLOSE_WAIT_MS).then(() => void socket.close());
      return closing;
    },
  };
}
