// The table and the charts: the whole picture of a station with no azimuth or no range.
import type { VNode } from 'preact';
import type { Desk } from '../desk.js';
import { M_PER_UNIT } from '../state/format.js';
import type { TracePoint } from '../state/history.js';
import { type ColumnName, TargetTable } from './target-table.js';
import { TraceChart } from './trace-chart.js';

const COLUMNS: Readonly<Record<string, readonly ColumnName[]>> = {
  plan: ['code', 'altitude', 'range', 'azimuth', 'speed', 'signal', 'age', 'remarks'],
  range: ['code', 'altitude', 'range', 'signal', 'hits', 'age', 'remarks'],
  contacts: ['code', 'altitude', 'signal', 'rate', 'hits', 'age', 'remarks'],
};

/** A code that is taken for an altitude can read as 120,000 ft, and must not squash the real ones. */
const ALTITUDE_TOP_FT = [5000, 66_000] as const;

export function TrafficView({ desk }: { desk: Desk }): VNode {
  const columns = COLUMNS[desk.store.picture.status?.source.picture ?? 'contacts'];
  const range = ({ rangeM }: TracePoint): number | null => (rangeM === null ? null : rangeM / M_PER_UNIT[desk.units]);
  return (
    <div class="traffic">
      <TargetTable desk={desk} columns={columns} />
      <div class="stack">
        <TraceChart
          desk={desk}
          title="Pressure altitude, ft"
          measure={({ altitudeFt }) => altitudeFt}
          top={ALTITUDE_TOP_FT}
        />
        {columns.includes('range') && (
          <TraceChart desk={desk} title={`Slant range, ${desk.units}`} measure={range} top={[10, Infinity]} />
        )}
      </div>
    </div>
  );
}
