// Places labels so that they keep off each other and off the symbols. The cost is linear in their number.
import type { Point, Size } from './projection.js';

export interface LabelRequest extends Point, Size {
  readonly key: string;
  /** Shown even where it must cover something. */
  readonly essential: boolean;
}

export interface LabelBox extends Point, Size {
  /** Its place in `SLOTS`. */
  readonly slot: number;
}

const CELL_PX = 4;
const SYMBOL_HALF_PX = 5;
/** What a cell holds. */
const SYMBOL = 1;
const LABEL = 2;

// biome-ignore format: the diagonals first, as they keep a label off its own row and column
const DIRECTIONS = [[1, -1], [1, 1], [-1, -1], [-1, 1], [1, 0], [-1, 0], [0, -1], [0, 1]];
/** Where a label may stand, best first: a direction, and the gap from its symbol in pixels. */
const SLOTS = [13, 28, 46].flatMap((gapPx) => DIRECTIONS.map(([right, down]) => ({ right, down, gapPx })));

/** Which small squares of the screen are taken. */
class Cells {
  private readonly columns: number;
  private readonly held: Uint8Array;

  constructor(private readonly screen: Size) {
    this.columns = Math.floor(screen.width / CELL_PX) + 1;
    this.held = new Uint8Array(this.columns * (Math.floor(screen.height / CELL_PX) + 1));
  }

  /** True if the box is on the screen, and touches nothing of the `kinds`. */
  isFree({ x, y, width, height }: Point & Size, kinds: number): boolean {
    if (x < 0 || y < 0 || x + width > this.screen.width || y + height > this.screen.height) return false;
    for (let row = Math.floor(y / CELL_PX); row * CELL_PX < y + height; row++) {
      for (let column = Math.floor(x / CELL_PX); column * CELL_PX < x + width; column++) {
        if (this.held[row * this.columns + column] & kinds) return false;
      }
    }
    return true;
  }

  take({ x, y, width, height }: Point & Size, kind: number): void {
    const right = Math.min(x + width, this.screen.width);
    for (let row = Math.max(0, Math.floor(y / CELL_PX)); row * CELL_PX < y + height; row++) {
      for (let column = Math.max(0, Math.floor(x / CELL_PX)); column * CELL_PX < right; column++) {
        this.held[row * this.columns + column] |= kind;
      }
    }
  }
}

function boxAt({ x, y, width, height }: LabelRequest, slot: number): LabelBox {
  const { right, down, gapPx } = SLOTS[slot];
  return {
    x: Math.round(x + right * gapPx + ((right - 1) * width) / 2),
    y: Math.round(y + down * gapPx + ((down - 1) * height) / 2),
    width,
    height,
    slot,
  };
}

function findRoom(cells: Cells, request: LabelRequest, before: number | undefined, kinds: number): LabelBox | null {
  // A label stays where it was, but one that was pushed far out comes back when there is room.
  const near = before !== undefined && before < DIRECTIONS.length ? [before] : [];
  for (const slot of [...near, ...SLOTS.keys()]) {
    const box = boxAt(request, slot);
    if (cells.isFree(box, kinds)) return box;
  }
  return null;
}

/** By key. A label that finds no room is left out. Given its last result, it moves as few labels as it can. */
export function placeLabels(
  requests: readonly LabelRequest[],
  screen: Size,
  before: ReadonlyMap<string, LabelBox> = new Map(),
): Map<string, LabelBox> {
  const cells = new Cells(screen);
  const side = 2 * SYMBOL_HALF_PX;
  for (const { x, y } of requests) {
    cells.take({ x: x - SYMBOL_HALF_PX, y: y - SYMBOL_HALF_PX, width: side, height: side }, SYMBOL);
  }
  const rank = ({ key, essential }: LabelRequest): number => (essential ? 0 : before.has(key) ? 1 : 2);
  const boxes = new Map<string, LabelBox>();
  for (const request of requests.toSorted((a, b) => rank(a) - rank(b) || (a.key < b.key ? -1 : 1))) {
    const slot = before.get(request.key)?.slot;
    let box = findRoom(cells, request, slot, SYMBOL | LABEL);
    if (request.essential) box ??= findRoom(cells, request, slot, LABEL) ?? boxAt(request, 0);
    if (!box) continue;
    cells.take(box, LABEL);
    boxes.set(request.key, box);
  }
  return boxes;
}
