// Turns mouse, pen and touch into pans, zooms and taps.
import type { Point } from './projection.js';

interface Gestures {
  pan(x: number, y: number): void;
  zoom(factor: number, about: Point): void;
  tap(at: Point): void;
  hover(at: Point | null): void;
}

/** A press that moves less than this is a tap. */
const TAP_SLACK_PX = 6;
/** The wheel's travel that doubles the scale, and a notch's travel where a browser counts in lines. */
const DOUBLING_PX = 350;
const LINE_PX = 33;

const apart = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

export function listenForGestures(element: HTMLElement, gestures: Gestures): void {
  const pressed = new Map<number, Point>();
  let travelPx = 0;
  const pointOf = ({ offsetX, offsetY }: MouseEvent): Point => ({ x: offsetX, y: offsetY });

  element.onpointerdown = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    travelPx = pressed.size === 0 ? 0 : Infinity;
    pressed.set(event.pointerId, pointOf(event));
  };
  element.onpointermove = (event: PointerEvent): void => {
    const [from, to] = [pressed.get(event.pointerId), pointOf(event)];
    gestures.hover(to);
    if (!from) return;
    const other = [...pressed.values()].find((point) => point !== from);
    pressed.set(event.pointerId, to);
    travelPx += apart(from, to);
    if (travelPx < TAP_SLACK_PX) return;
    if (other) gestures.zoom(Math.max(1, apart(to, other)) / Math.max(1, apart(from, other)), other);
    else gestures.pan(to.x - from.x, to.y - from.y);
  };
  element.onpointerup = (event: PointerEvent): void => {
    if (pressed.delete(event.pointerId) && travelPx < TAP_SLACK_PX) gestures.tap(pointOf(event));
  };
  element.onpointercancel = ({ pointerId }: PointerEvent): void => void pressed.delete(pointerId);
  element.onpointerleave = (): void => gestures.hover(null);
  element.onwheel = (event: WheelEvent): void => {
    event.preventDefault();
    const travel = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : LINE_PX);
    gestures.zoom(2 ** (-travel / DOUBLING_PX), pointOf(event));
  };
}
