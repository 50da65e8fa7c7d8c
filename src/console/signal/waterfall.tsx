import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { SpectrumEvent } from '../../core/events.js';
import { clamp } from '../../core/maths.js';

const ROWS = 160;
/** The colours run from the noise floor to this far above it. */
const SPAN_DB = 45;
// biome-ignore format: red, green and blue, ever brighter, so that the scale reads without its hues
const RAMP = [[6, 11, 17], [20, 48, 92], [32, 140, 150], [130, 224, 140], [255, 250, 200]];

function shade(share: number): number[] {
  const place = clamp(share, 0, 0.999) * (RAMP.length - 1);
  const [from, to] = RAMP.slice(Math.floor(place));
  return [...from.map((value, at) => value + (to[at] - value) * (place % 1)), 255];
}

/** Each spectrum's peaks become a new top row. Replies are too short to show in the mean. */
export function Waterfall({ spectrum, floorDbfs }: { spectrum: SpectrumEvent; floorDbfs: number }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const bins = spectrum.peakDbfs.length;
  useLayoutEffect(() => {
    const context = canvas.current?.getContext('2d');
    const pixels = Uint8ClampedArray.from(spectrum.peakDbfs.flatMap((dbfs) => shade((dbfs - floorDbfs) / SPAN_DB)));
    context?.drawImage(context.canvas, 0, 1);
    context?.putImageData(new ImageData(pixels, bins), 0, 0);
  }, [spectrum]);
  return (
    <div class="waterfall">
      <canvas ref={canvas} width={bins} height={ROWS} role="img" aria-label="Waterfall" />
    </div>
  );
}
