import { REPLY, TRANSPONDER } from '../../standard/limits.js';
import type { CheckSpec } from '../verdict.js';

/** The reply checks, in the order reported. */
export const REPLY_SPECS = {
  carrier: { id: 'reply.carrier', unit: 'MHz', limit: REPLY.carrierMhz },
  framing: { id: 'reply.framing', unit: 'µs', limit: REPLY.framingUs },
  position: { id: 'reply.position', unit: 'µs', limit: REPLY.positionUs },
  width: { id: 'reply.width', unit: 'µs', limit: REPLY.widthUs },
  rise: { id: 'reply.rise', unit: 'µs', limit: REPLY.riseUs },
  decay: { id: 'reply.decay', unit: 'µs', limit: REPLY.decayUs },
  spread: { id: 'reply.spread', unit: 'dB', limit: REPLY.spreadDb },
  spi: { id: 'reply.spi', unit: 'µs', limit: REPLY.spiUs },
  delay: { id: 'reply.delay', unit: 'µs', limit: TRANSPONDER.delayUs },
  jitter: { id: 'reply.jitter', unit: 'µs', limit: TRANSPONDER.jitterUs },
  delayDifference: { id: 'reply.delay-difference', unit: 'µs', limit: TRANSPONDER.delayDifferenceUs },
  ratio: { id: 'reply.ratio', unit: '%', limit: TRANSPONDER.replyRatioPercent },
} as const satisfies Record<string, CheckSpec>;
