// What moves between scans: the sweep and the ruler.
import { RAD_PER_DEG } from '../../standard/units.js';
import type { Position } from '../state/targets.js';
import { monoFont, theme } from '../widgets/theme.js';
import type { Projection } from './projection.js';

/** The afterglow is a fan of flat wedges, which is much cheaper than a gradient where there is no GPU. */
const GLOW_WEDGES = 16;
const WEDGE_RAD = 1.5 * RAD_PER_DEG;
const GLOW_ALPHA = 0.11;

export function drawSweep(context: CanvasRenderingContext2D, view: Projection, rimM: number, deg: number): void {
  const { x, y } = view.toScreen({ eastM: 0, northM: 0 });
  const radius = rimM / view.mPerPx;
  const lead = (deg - 90) * RAD_PER_DEG;
  const toRim = (angle: number): void => context.lineTo(x + radius * Math.cos(angle), y + radius * Math.sin(angle));
  context.fillStyle = theme('track');
  for (let wedge = 0; wedge < GLOW_WEDGES; wedge++) {
    context.globalAlpha = GLOW_ALPHA * (1 - wedge / GLOW_WEDGES) ** 2;
    context.beginPath();
    context.moveTo(x, y);
    toRim(lead - wedge * WEDGE_RAD);
    toRim(lead - (wedge + 1) * WEDGE_RAD);
    context.fill();
  }
  context.globalAlpha = 0.45;
  context.strokeStyle = theme('track');
  context.beginPath();
  context.moveTo(x, y);
  toRim(lead);
  context.stroke();
  context.globalAlpha = 1;
}

export function drawRuler(
  context: CanvasRenderingContext2D,
  view: Projection,
  ends: readonly Position[],
  reading: string,
): void {
  const [from, to] = ends.map((end) => view.toScreen(end));
  context.strokeStyle = theme('selected');
  context.setLineDash([5, 4]);
  context.beginPath();
  context.moveTo(from.x, from.y);
  context.lineTo(to.x, to.y);
  context.stroke();
  context.setLineDash([]);

  context.font = monoFont(12);
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  const [x, y, width] = [(from.x + to.x) / 2, (from.y + to.y) / 2, context.measureText(reading).width + 10];
  context.fillStyle = theme('selected');
  context.fillRect(x - width / 2, y - 10, width, 19);
  context.fillStyle = theme('screen');
  context.fillText(reading, x, y);
}
