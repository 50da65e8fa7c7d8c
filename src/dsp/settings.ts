import { quantity, table } from '../text/fields.js';

/** Gives the `DecoderSettings` of tiles.ts. */
export const decoderSettings = table({
  thresholdDb: quantity('db', -6, 40).default(0),
});
