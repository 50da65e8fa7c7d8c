// Places labels so that they keep off each other and off the symbols. The cost is linear in their number.
import { clamp } from '../../core/maths.js';
import type { Point, Size } from './projection.js';

export interface Box extends Point, Size {}

/** A label's size, and the point that it names. */
export interface LabelRequest extends Point, Size {
  readonly key: string;
  /** Shown even where it must cover something. */
  readonly essential: boolean;
}

export interface LabelBox extends Box {
  /** Its place in the layout's slots. */
  readonly slot: number;
}

/** Where a label may stand: its near edge or corner from its point, and the side that it lies to (-1, 0 or 1). */
interface Slot extends Point {
  readonly right: number;
  readonly down: number;
}

export interface Layout {
  readonly screen: Size;
  /** Best first. */
  readonly slots: readonly Slot[];
  /** What a label covers only if it has nowhere else to go. */
  readonly scenery?: readonly Box[];
  /** The last result, so that as few labels move as need to. */
  readonly before?: ReadonlyMap<string, LabelBox>;
}

const CELL_PX = 4;
const SYMBOL_HALF_PX = 5;
/** What a cell holds. */
const SYMBOL = 1;
const LABEL = 2;
const SCENERY = 4;

// biome-ignore format: the diagonals first, as they keep a label off its own row and column
const DIRECTIONS = [[1, -1], [1, 1], [-1, -1], [-1, 1], [1, 0], [-1, 0], [0, -1], [0, 1]];
export const ALL_ROUND: readonly Slot[] = [13, 28, 46].flatMap((gapPx) =>
  DIRECTIONS.map(([right, down]) => ({ x: right * gapPx, y: down * gapPx, right, down })),
);
export const TO_THE_RIGHT: readonly Slot[] = [0, -6, 6, -12, 12, -20, 20].map((y) => ({ x: 16, y, right: 1, down: 0 }));

/** Which small squares of the screen are taken. */
class Cells {
  private readonly columns: number;
  private readonly held: Uint8Array;

  constructor(private readonly screen: Size) {
    this.columns = Math.floor(screen.width / CELL_PX) + 1;
    this.held = new Uint8Array(this.columns * (Math.floor(screen.height / CELL_PX) + 1));
  }

  /** True if the box is on the screen, and touches nothing of the `kinds`. */
  isFree({ x, y, width, height }: Box, kinds: number): boolean {
    if (x < 0 || y < 0 || x + width > this.screen.width || y + height > this.screen.height) return false;
    for (let row = Math.floor(y / CELL_PX); row * CELL_PX < y + height; row++) {
      for (let column = Math.floor(x / CELL_PX); column * CELL_PX < x + width; column++) {
        if (this.held[row * this.columns + column] & kinds) return false;
      }
    }
    return true;
  }

  take({ x, y, width, height }: Box, kind: number): void {
    const right = Math.min(x + width, this.screen.width);
    for (let row = Math.max(0, Math.floor(y / CELL_PX)); row * CELL_PX < y + height; row++) {
      for (let column = Math.max(0, Math.floor(x / CELL_PX)); column * CELL_PX < right; column++) {
        this.held[row * this.columns + column] |= kind;
      }
    }
  }
}

function boxAt({ x, y, width, height }: LabelRequest, slots: readonly Slot[], slot: number): LabelBox {
  const at = slots[slot];
  return {
    x: Math.round(x + at.x + ((at.right - 1) * width) / 2),
    y: Math.round(y + at.y + ((at.down - 1) * height) / 2),
    width,
    height,
    slot,
  };
}

/** The box's nearest point, where a leader line from `from` meets it. */
export function leaderEnd(from: Point, { x, y, width, height }: Box): Point {
  return { x: clamp(from.x, x, x + width), y: clamp(from.y, y, y + height) };
}

function leaderSpots(from: Point, box: Box): Box[] {
  const to = leaderEnd(from, box);
  const along = (share: number): Box => ({
    x: from.x + share * (to.x - from.x),
    y: from.y + share * (to.y - from.y),
    width: 1,
    height: 1,
  });
  return [0.3, 0.55, 0.8].map(along);
}

function findRoom(cells: Cells, request: LabelRequest, { slots, before }: Layout): LabelBox | null {
  // A label stays where it was, but one that was pushed far out comes back when there is room.
  const last = before?.get(request.key)?.slot ?? Infinity;
  const boxes = [...(last < slots.length / 3 ? [last] : []), ...slots.keys()].map((slot) =>
    boxAt(request, slots, slot),
  );
  const free = boxes.filter((box) => cells.isFree(box, SYMBOL | LABEL));
  const tidy = (box: Box): boolean =>
    cells.isFree(box, SCENERY) && leaderSpots(request, box).every((spot) => cells.isFree(spot, LABEL));
  const best = free.find(tidy) ?? free.at(0) ?? null;
  return best ?? (request.essential ? (boxes.find((box) => cells.isFree(box, LABEL)) ?? boxes[0]) : null);
}

/** By key. A label that finds no room is left out. */
export function placeLabels(requests: readonly LabelRequest[], layout: Layout): Map<string, LabelBox> {
  const cells = new Cells(layout.screen);
  const side = 2 * SYMBOL_HALF_PX;
  for (const box of layout.scenery ?? []) cells.take(box, SCENERY);
  for (const { x, y } of requests) {
    cells.take({ x: x - SYMBOL_HALF_PX, y: y - SYMBOL_HALF_PX, width: side, height: side }, SYMBOL);
  }
  const rank = ({ key, essential }: LabelRequest): number => (essential ? 0 : layout.before?.has(key) ? 1 : 2);
  const boxes = new Map<string, LabelBox>();
  for (const request of requests.toSorted((a, b) => rank(a) - rank(b) || (a.key < b.key ? -1 : 1))) {
    const box = findRoom(cells, request, layout);
    if (!box) continue;
    cells.take(box, LABEL);
    for (const spot of leaderSpots(request, box)) cells.take(spot, SCENERY);
    boxes.set(request.key, box);
  }
  return boxes;
}
