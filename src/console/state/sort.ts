export interface Order {
  readonly column: number;
  readonly descending: boolean;
}

/** Pinned rows come first and unknown values last, in either direction. Ties go by key, so that rows keep still. */
export function sortRows<Row extends { key: string }>(
  rows: readonly Row[],
  sortBy: (row: Row) => string | number | null,
  descending: boolean,
  pinned: (row: Row) => boolean,
): Row[] {
  const compare = (a: string | number | null, b: string | number | null): number => {
    if (a === b) return 0;
    if (a === null || b === null) return a === null ? 1 : -1;
    return a < b === descending ? 1 : -1;
  };
  return rows.toSorted(
    (a, b) => Number(pinned(b)) - Number(pinned(a)) || compare(sortBy(a), sortBy(b)) || compare(a.key, b.key),
  );
}
