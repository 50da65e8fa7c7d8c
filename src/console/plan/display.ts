// The plan view's two canvases. The picture is drawn only when it changes, and the sweep above it at every frame.
import type { Desk } from '../desk.js';
import { compileFilter } from '../state/filter.js';
import { M_PER_UNIT } from '../state/format.js';
import type { Position, Target } from '../state/targets.js';
import { theme } from '../widgets/theme.js';
import { drawGrid } from './draw-grid.js';
import { drawLabels } from './draw-labels.js';
import { drawRuler, drawSweep } from './draw-overlay.js';
import { drawPlots, drawTargets } from './draw-traffic.js';
import { ALL_ROUND, type LabelBox } from './labels.js';
import { fitRim, type Point, Projection } from './projection.js';
import { locateEnds, type RulerEnd, reading } from './ruler.js';
import { Sweep } from './sweep.js';

export interface Scene {
  readonly desk: Desk;
  readonly ruler: readonly RulerEnd[];
}

/** New traffic is drawn at most this often. A pan or a zoom is drawn at once. */
const TRAFFIC_PERIOD_MS = 100;
/** How near a tap must be to a symbol: half a fingertip. */
const PICK_PX = 18;
/** The range shown until there is traffic to fit. */
const FIRST_RIM_M = 185_000;

/** Fits the canvas to the screen's pixels, and returns its context, which counts in CSS pixels. */
function prepare(canvas: HTMLCanvasElement, { width, height }: Projection): CanvasRenderingContext2D {
  const [columns, rows] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  return context;
}

export class Display {
  /** The pointer's place on the screen. */
  pointer: Point | null = null;
  private view: Projection;
  /** Until the operator moves the view, it follows the rim. */
  private moved: boolean;
  /** The range of the bearing scale, which is just outside the traffic. */
  private rimM: number = FIRST_RIM_M;
  private targets: readonly Target[] = [];
  private labels: ReadonlyMap<string, LabelBox> = new Map();
  private readonly sweep: Sweep = new Sweep();
  private readonly observer: ResizeObserver;
  private drawn: { revision: number; atMs: number } | null = null;
  private frame: { request: number; atMs: number } = { request: 0, atMs: 0 };

  constructor(
    private readonly picture: HTMLCanvasElement,
    private readonly overlay: HTMLCanvasElement,
    private scene: Scene,
  ) {
    const { planView } = scene.desk;
    this.view = planView ?? new Projection({ width: 0, height: 0 }, FIRST_RIM_M);
    this.moved = planView !== null;
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      this.view = new Projection(contentRect, this.view.rangeM, this.view.centre);
      this.drawn = null;
    });
    this.observer.observe(overlay);
    this.animate(performance.now());
  }

  stop(): void {
    this.observer.disconnect();
    cancelAnimationFrame(this.frame.request);
    this.scene.desk.choose({ planView: this.moved ? this.view : null });
  }

  show(scene: Scene): void {
    const newlySelected = scene.desk.selected !== this.scene.desk.selected;
    this.scene = scene;
    this.drawn = null;
    const position = newlySelected && this.targets.find(({ key }) => key === scene.desk.selected)?.position;
    if (position && !this.view.shows(this.view.toScreen(position))) {
      this.move((view) => new Projection(view, view.rangeM, position));
    }
  }

  move(change: (view: Projection) => Projection): void {
    this.view = change(this.view);
    this.moved = true;
    this.drawn = null;
  }

  fit(): void {
    this.moved = false;
    this.drawn = null;
  }

  placeAt(point: Point): Position {
    return this.view.toWorld(point);
  }

  /** The key of the target whose symbol is nearest, or whose label is there. */
  targetAt(point: Point): string | null {
    let nearest = { key: null as string | null, awayPx: PICK_PX };
    for (const { key, position } of this.targets) {
      const at = position && this.view.toScreen(position);
      const awayPx = at ? Math.hypot(at.x - point.x, at.y - point.y) : Infinity;
      if (awayPx < nearest.awayPx) nearest = { key, awayPx };
    }
    const covers = ({ x, y, width, height }: LabelBox): boolean =>
      point.x >= x && point.x <= x + width && point.y >= y && point.y <= y + height;
    return [...this.labels].find(([, box]) => covers(box))?.[0] ?? nearest.key;
  }

  private animate(nowMs: number): void {
    const { drawn } = this;
    const { revision } = this.scene.desk.store;
    if (!drawn || (drawn.revision !== revision && nowMs - drawn.atMs >= TRAFFIC_PERIOD_MS)) {
      this.drawPicture();
      this.drawn = { revision, atMs: nowMs };
    }
    this.drawOverlay(Math.max(0, nowMs - this.frame.atMs));
    this.frame = { request: requestAnimationFrame((ms) => this.animate(ms)), atMs: nowMs };
  }

  private drawPicture(): void {
    const { store, filter, units, selected } = this.scene.desk;
    const passes = compileFilter(filter);
    const all = store.targets();
    this.targets = all.filter(passes);
    const furthestM = Math.max(...all.map(({ rangeM }) => rangeM ?? 0));
    // In its first turn the antenna has yet to show how far the traffic reaches.
    const settled = all.some(({ track }) => track?.state === 'confirmed');
    this.rimM = fitRim(settled ? furthestM : Math.max(furthestM, this.rimM), M_PER_UNIT[units], this.rimM);
    if (!this.moved) this.view = new Projection(this.view, this.rimM);

    const { view } = this;
    const context = prepare(this.picture, view);
    context.fillStyle = theme('page');
    context.fillRect(0, 0, view.width, view.height);
    const lettering = drawGrid(context, view, this.rimM, units);
    drawPlots(context, view, store.plots.filter(passes), store.nowS);
    const { labels, scenery } = drawTargets(context, view, this.targets, selected);
    const layout = { screen: view, slots: ALL_ROUND, scenery: [...lettering, ...scenery], before: this.labels };
    this.labels = drawLabels(context, labels, layout);
  }

  private drawOverlay(elapsedMs: number): void {
    const { store, units } = this.scene.desk;
    const context = prepare(this.overlay, this.view);
    if (store.sector && store.link === 'live') {
      const replay = store.picture.status?.replay;
      const speed = replay?.paused ? 0 : (replay?.speed ?? 1);
      drawSweep(context, this.view, this.rimM, this.sweep.advance(store.sector, elapsedMs, speed));
    }
    const ends = locateEnds(this.scene.ruler, this.targets, this.pointer && this.placeAt(this.pointer));
    if (ends) drawRuler(context, this.view, ends, reading(units, ends[1], ends[0]));
  }
}
