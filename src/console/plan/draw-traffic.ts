// Plots with their trails, and tracks with their symbols and vectors.

import { MPS_PER_KT } from '../../standard/units.js';
import { flightLevel, remarks, tone, trend } from '../state/format.js';
import { type Blip, TRAIL_S } from '../state/store.js';
import { type Target, toPosition } from '../state/targets.js';
import { theme } from '../widgets/theme.js';
import type { Label } from './draw-labels.js';

import type { Box, Point, Projection } from './projection.js';

/** A vector ends where the aircraft will be after this long. */
const VECTOR_S = 60;
/** Labels keep off this much of a vector and of a trail. */
const NEAR_PX = 36;
/** A trail fades in a few steps, as each change of the canvas's state has a cost. */
const FADE_STEPS = 6;
const DOT_PX = 2;

/** `blips` come newest first. */
export function drawPlots(
  context: CanvasRenderingContext2D,
  view: Projection,
  blips: readonly Blip[],
  nowS: number,
): void {
  context.fillStyle = theme('plot');
  let lastFade = -1;
  // From far off, most of a trail falls on a few pixels. Only the newest plot on each is drawn.
  const columns = Math.floor(view.width / DOT_PX) + 1;
  const inked = new Uint8Array(columns * (Math.floor(view.height / DOT_PX) + 1));
  for (const blip of blips) {
    const at = view.toScreen(blip.position);
    const dot = Math.floor(at.y / DOT_PX) * columns + Math.floor(at.x / DOT_PX);
    if (!view.shows(at) || inked[dot]) continue;
    inked[dot] = 1;
    const fade = Math.max(0, Math.floor((FADE_STEPS * (nowS - blip.t)) / TRAIL_S));
    if (fade !== lastFade) context.globalAlpha = Math.max(0.1, 0.9 * (1 - fade / FADE_STEPS));
    lastFade = fade;
    const [x, y] = [Math.round(at.x), Math.round(at.y)];
    if (!blip.tracked) {
      context.fillRect(x - 3, y, 7, 1);
      context.fillRect(x, y - 3, 1, 7);
    } else {
      context.fillRect(x - 1, y - 1, DOT_PX, DOT_PX);
    }
  }
  context.globalAlpha = 1;
}

/** A regular polygon with a corner at the top. */
function outline(context: CanvasRenderingContext2D, { x, y }: Point, corners: number, radius: number): void {
  context.beginPath();
  for (let corner = 0; corner < corners; corner++) {
    const angle = (2 * Math.PI * corner) / corners;
    context.lineTo(x + radius * Math.sin(angle), y - radius * Math.cos(angle));
  }
  context.closePath();
  context.stroke();
}

/** Returns the room that the vector and the trail take near the symbol. */
function drawVector(context: CanvasRenderingContext2D, view: Projection, { track }: Target, at: Point): Box[] {
  if (!track?.speedKt || track.headingDeg === null) return [];
  const { eastM, northM } = toPosition(track.speedKt * MPS_PER_KT * VECTOR_S, track.headingDeg);
  const [dx, dy] = [eastM / view.mPerPx, -northM / view.mPerPx];
  context.beginPath();
  context.moveTo(at.x, at.y);
  context.lineTo(at.x + dx, at.y + dy);
  context.stroke();
  const near = Math.min(1, NEAR_PX / Math.hypot(dx, dy));
  return [-1, -0.6, 0.6, 1].map((share) => ({
    x: at.x + share * near * dx - 2,
    y: at.y + share * near * dy - 2,
    width: 4,
    height: 4,
  }));
}

function drawSymbol(context: CanvasRenderingContext2D, target: Target, at: Point, selected: boolean): void {
  const [x, y] = [Math.round(at.x), Math.round(at.y)];
  if (target.plot?.parrot) outline(context, at, 4, 6);
  else if (target.track?.state === 'confirmed') context.fillRect(x - 3, y - 3, 6, 6);
  else context.strokeRect(x - 2.5, y - 2.5, 5, 5);
  if (!target.alert && !target.spi && !selected) return;
  context.lineWidth = 2;
  if (target.alert === 'emergency') outline(context, at, 3, 14);
  else if (target.alert || target.spi) outline(context, at, 24, 9);
  context.lineWidth = 1;
  context.strokeStyle = theme('selected');
  if (selected) outline(context, at, 32, target.alert === 'emergency' ? 17 : 12);
}

function labelLines(target: Target): string[] {
  const speedKt = target.plot?.parrot ? null : target.track?.speedKt;
  const level = flightLevel(target.altitudeFt) + trend(target);
  return [target.code ?? '----', speedKt == null ? level : `${level} ${Math.round(speedKt)}`, ...remarks(target)];
}

/** Returns the labels of those that are on the screen, and what the labels should keep off. */
export function drawTargets(
  context: CanvasRenderingContext2D,
  view: Projection,
  targets: readonly Target[],
  selectedKey: string | null,
): { labels: Label[]; scenery: Box[] } {
  const labels: Label[] = [];
  const scenery: Box[] = [];
  context.lineWidth = 1;
  for (const target of targets) {
    const at = target.position && view.toScreen(target.position);
    if (!at || !view.shows(at)) continue;
    const selected = target.key === selectedKey;
    const colour = theme(selected && !target.alert ? 'selected' : tone(target));
    context.fillStyle = colour;
    context.strokeStyle = colour;
    scenery.push(...drawVector(context, view, target, at));
    drawSymbol(context, target, at, selected);
    const essential = selected || target.alert !== null || target.spi;
    labels.push({ key: target.key, x: at.x, y: at.y, lines: labelLines(target), colour, essential });
  }
  return { labels, scenery };
}
