// The range rings and the bearing scale.
import { round } from '../../core/maths.js';
import { M_PER_UNIT, type Units } from '../state/format.js';
import { toPosition } from '../state/targets.js';
import { monoFont, theme } from '../widgets/theme.js';
import { type Projection, roundStep } from './projection.js';

const MIN_RING_GAP_PX = 55;
const SPOKE_STEP_DEG = 30;
const TICK_STEP_DEG = 2;

function drawRings(context: CanvasRenderingContext2D, view: Projection, coverageM: number, units: Units): void {
  const origin = view.toScreen({ eastM: 0, northM: 0 });
  const step = roundStep((MIN_RING_GAP_PX * view.mPerPx) / M_PER_UNIT[units]);
  const stepPx = (step * M_PER_UNIT[units]) / view.mPerPx;
  // Only the rings that cross the screen are drawn, and they are named along the line through its middle.
  const [dx, dy] = [view.width / 2 - origin.x, view.height / 2 - origin.y];
  const [awayPx, reachPx] = [Math.hypot(dx, dy), Math.hypot(view.width, view.height) / 2];
  const [towardsX, towardsY] = view.shows(origin)
    ? [0, origin.y < view.height / 3 ? 1 : -1]
    : [dx / awayPx, dy / awayPx];
  const lastPx = Math.min(awayPx + reachPx, coverageM / view.mPerPx - 12);
  for (let ring = Math.max(1, Math.ceil((awayPx - reachPx) / stepPx)); ring * stepPx < lastPx; ring++) {
    const radius = ring * stepPx;
    context.beginPath();
    context.arc(origin.x, origin.y, radius, 0, 2 * Math.PI);
    context.stroke();
    const name = `${round(ring * step, 3)} ${units}`;
    context.fillText(name, origin.x + towardsX * radius + 4, origin.y + towardsY * radius + 9);
  }
}

function drawBearings(context: CanvasRenderingContext2D, view: Projection, coverageM: number): void {
  const radial = (deg: number, fromM: number, toM: number): void => {
    const [from, to] = [view.toScreen(toPosition(fromM, deg)), view.toScreen(toPosition(toM, deg))];
    context.beginPath();
    context.moveTo(from.x, from.y);
    context.lineTo(to.x, to.y);
    context.stroke();
  };
  for (let deg = 0; deg < 360; deg += SPOKE_STEP_DEG) radial(deg, 0, coverageM);
  context.strokeStyle = theme('scale');
  context.textAlign = 'center';
  for (let deg = 0; deg < 360; deg += TICK_STEP_DEG) {
    radial(deg, coverageM, coverageM + (deg % 10 === 0 ? 8 : 3) * view.mPerPx);
    if (deg % SPOKE_STEP_DEG !== 0) continue;
    const { x, y } = view.toScreen(toPosition(coverageM + 21 * view.mPerPx, deg));
    context.fillText(String(deg).padStart(3, '0'), x, y);
  }
}

export function drawGrid(context: CanvasRenderingContext2D, view: Projection, coverageM: number, units: Units): void {
  const origin = view.toScreen({ eastM: 0, northM: 0 });
  context.lineWidth = 1;
  context.fillStyle = theme('screen');
  context.strokeStyle = theme('scale');
  context.beginPath();
  context.arc(origin.x, origin.y, coverageM / view.mPerPx, 0, 2 * Math.PI);
  context.fill();
  context.stroke();

  context.font = monoFont(10);
  context.textAlign = 'left';
  context.textBaseline = 'middle';
  context.fillStyle = theme('faint');
  context.strokeStyle = theme('grid');
  drawRings(context, view, coverageM, units);
  drawBearings(context, view, coverageM);
}
