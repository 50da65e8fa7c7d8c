// A table that sorts by any column, and whose rows can be chosen by pointer or by key.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { type Order, sortRows } from '../state/sort.js';
import { useKeys } from './keys.js';

export interface Column<Row> {
  readonly name: string;
  readonly sortBy: (row: Row) => string | number | null;
  readonly cell: (row: Row) => ComponentChildren;
  /** Words stand at the left, and figures at the right. */
  readonly words?: boolean;
}

interface TableProps<Row> {
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  /** Rows that stay at the top in any order. */
  pinned: (row: Row) => boolean;
  rowClass: (row: Row) => string;
  selected: string | null;
  onSelect: (key: string | null) => void;
}

/** Only the rows in sight are made, as 900 would cost a tenth of a second each time. It matches `--row` in the CSS. */
const ROW_PX = 26;
const ROWS_MADE = 90;

export function Table<Row extends { key: string }>(props: TableProps<Row>): VNode {
  const { columns, rowClass, selected, onSelect } = props;
  const [order, setOrder] = useState<Order>({ column: 0, descending: false });
  const [scrolledRows, setScrolledRows] = useState(0);
  const scroller = useRef<HTMLDivElement>(null);
  const rows = sortRows(props.rows, (columns[order.column] ?? columns[0]).sortBy, order.descending, props.pinned);
  const first = Math.max(0, Math.min(scrolledRows, rows.length - ROWS_MADE));
  const made = rows.slice(first, first + ROWS_MADE);

  const place = rows.findIndex((row) => row.key === selected);
  useKeys({
    n: () => onSelect((rows[place + 1] ?? rows[0])?.key ?? null),
    p: () => onSelect((rows[place - 1] ?? rows.at(-1))?.key ?? null),
    Escape: () => onSelect(null),
  });
  useEffect(() => {
    const box = scroller.current;
    if (!box || place < 0) return;
    box.scrollTop = Math.min(place * ROW_PX, Math.max(box.scrollTop, (place + 2.5) * ROW_PX - box.clientHeight));
  }, [selected]);

  const heading = ({ name, words }: Column<Row>, column: number): VNode => {
    const sorted = column === order.column;
    const direction = order.descending ? 'descending' : 'ascending';
    return (
      <th key={name} class={words ? 'words' : ''} aria-sort={sorted ? direction : undefined}>
        <button type="button" onClick={() => setOrder({ column, descending: sorted && !order.descending })}>
          {name}
        </button>
      </th>
    );
  };
  const line = (row: Row): VNode => (
    <tr
      key={row.key}
      class={rowClass(row)}
      aria-selected={row.key === selected}
      onClick={() => onSelect(row.key === selected ? null : row.key)}
    >
      {columns.map(({ name, cell, words }) => (
        <td key={name} class={words ? 'words' : ''}>
          {cell(row)}
        </td>
      ))}
    </tr>
  );
  return (
    <div
      class="table"
      ref={scroller}
      onScroll={({ currentTarget }) => setScrolledRows(Math.floor(currentTarget.scrollTop / ROW_PX))}
    >
      <div style={{ height: `${(rows.length + 1.5) * ROW_PX}px`, paddingTop: `${first * ROW_PX}px` }}>
        <table aria-rowcount={rows.length + 1}>
          <thead>
            <tr>{columns.map(heading)}</tr>
          </thead>
          <tbody>{made.map(line)}</tbody>
        </table>
      </div>
    </div>
  );
}
