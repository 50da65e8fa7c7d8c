// The range rings and the bearing scale.
import { round } from '../../core/maths.js';
import { M_PER_UNIT, type Units } from '../state/format.js';
import { toPosition } from '../state/targets.js';
import { monoFont, theme } from '../widgets/theme.js';

import { type Box, type Point, type Projection, roundStep } from './projection.js';

const FONT_PX = 10;
const MIN_RING_GAP_PX = 45;
const SPOKE_STEP_DEG = 30;
const TICK_STEP_DEG = 2;

interface Lettering extends Box {
  readonly text: string;
}

/** Text centred on a point. */
function letter(context: CanvasRenderingContext2D, text: string, { x, y }: Point): Lettering {
  const { width } = context.measureText(text);
  return { text, x: x - width / 2, y: y - FONT_PX / 2, width, height: FONT_PX };
}

function drawRings(context: CanvasRenderingContext2D, view: Projection, rimM: number, units: Units): Lettering[] {
  const names: Lettering[] = [];
  const origin = view.toScreen({ eastM: 0, northM: 0 });
  const step = roundStep((MIN_RING_GAP_PX * view.mPerPx) / M_PER_UNIT[units]);
  const stepPx = (step * M_PER_UNIT[units]) / view.mPerPx;
  // Only the rings that cross the screen are drawn, and they are named along the line through its middle.
  const [dx, dy] = [view.width / 2 - origin.x, view.height / 2 - origin.y];
  const [awayPx, reachPx] = [Math.hypot(dx, dy), Math.hypot(view.width, view.height) / 2];
  const [towardsX, towardsY] = view.shows(origin)
    ? [0, origin.y < view.height / 3 ? 1 : -1]
    : [dx / awayPx, dy / awayPx];
  const lastPx = Math.min(awayPx + reachPx, rimM / view.mPerPx - 12);
  for (let ring = Math.max(1, Math.ceil((awayPx - reachPx) / stepPx)); ring * stepPx < lastPx; ring++) {
    const radius = ring * stepPx;
    context.beginPath();
    context.arc(origin.x, origin.y, radius, 0, 2 * Math.PI);
    context.stroke();
    const name = `${round(ring * step, 3)} ${units}`;
    names.push(letter(context, name, { x: origin.x + towardsX * radius + 22, y: origin.y + towardsY * radius + 9 }));
  }
  return names;
}

function drawBearings(context: CanvasRenderingContext2D, view: Projection, rimM: number): Lettering[] {
  const names: Lettering[] = [];
  const radial = (deg: number, fromM: number, toM: number): void => {
    const [from, to] = [view.toScreen(toPosition(fromM, deg)), view.toScreen(toPosition(toM, deg))];
    context.beginPath();
    context.moveTo(from.x, from.y);
    context.lineTo(to.x, to.y);
    context.stroke();
  };
  for (let deg = 0; deg < 360; deg += SPOKE_STEP_DEG) radial(deg, 0, rimM);
  context.strokeStyle = theme('scale');

  for (let deg = 0; deg < 360; deg += TICK_STEP_DEG) {
    radial(deg, rimM, rimM + (deg % 10 === 0 ? 8 : 3) * view.mPerPx);
    if (deg % SPOKE_STEP_DEG !== 0) continue;
    const at = view.toScreen(toPosition(rimM + 21 * view.mPerPx, deg));
    names.push(letter(context, String(deg).padStart(3, '0'), at));
  }
  return names;
}

/** Returns its lettering, which is written once the labels have their places. */
export function drawGrid(context: CanvasRenderingContext2D, view: Projection, rimM: number, units: Units): Lettering[] {
  const origin = view.toScreen({ eastM: 0, northM: 0 });
  context.lineWidth = 1;
  context.fillStyle = theme('screen');
  context.strokeStyle = theme('scale');
  context.beginPath();
  context.arc(origin.x, origin.y, rimM / view.mPerPx, 0, 2 * Math.PI);
  context.fill();
  context.stroke();

  context.font = monoFont(FONT_PX);

  context.strokeStyle = theme('grid');
  return [...drawRings(context, view, rimM, units), ...drawBearings(context, view, rimM)];
}

/** Leaves out what a label covers. */
export function drawLettering(
  context: CanvasRenderingContext2D,
  lettering: readonly Lettering[],
  labels: readonly Box[],
): void {
  context.font = monoFont(FONT_PX);
  context.textAlign = 'left';
  context.textBaseline = 'top';
  context.fillStyle = theme('faint');
  for (const { text, x, y, width, height } of lettering) {
    const covers = (box: Box): boolean =>
      box.x < x + width && x < box.x + box.width && box.y < y + height && y < box.y + box.height;
    if (!labels.some(covers)) context.fillText(text, x, y);
  }
}
