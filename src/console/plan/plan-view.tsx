import type { VNode } from 'preact';
import type { Desk } from '../desk.js';
import { Details } from '../traffic/details.js';
import { TargetTable } from '../traffic/target-table.js';
import { PlanScreen } from './plan-screen.js';

export function PlanView({ desk }: { desk: Desk }): VNode {
  const selected = desk.targets.find(({ key }) => key === desk.selected);
  return (
    <div class="plan">
      <PlanScreen desk={desk} />
      <aside>
        <TargetTable desk={desk} columns={['code', 'level', 'range', 'azimuth']} />
        {selected && <Details target={selected} desk={desk} />}
      </aside>
    </div>
  );
}
