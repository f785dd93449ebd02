import { encodePlan, type PlanRecord } from '../../plan/file/format.js';
import type { Plan } from '../../plan/plan.js';
import { findGivenInits } from '../../plan/venv/init-files.js';
import type { TreeView } from '../../read/tree/view.js';
import { toPlanRecords } from '../../start/plan-records.js';

/**
 * A plan to store, which serves a copy of the tree too.
 * @param binding What must hold for the plan to be the binary's.
 */
export function renderPlanFile(tree: TreeView, plan: Plan, binding: PlanRecord[]): Buffer {
  const givenInits = findGivenInits(tree, plan.wheels);
  const records = [...binding, ...toPlanRecords(plan, { isCopy: true, givenInits })];
  const absent = new Set(records.flatMap(([kind, , key]) => (kind === 'absent' ? key : [])));
  for (const key of [...tree.list('').keys()].flatMap((name) => tree.madeUpBeneath(name)))
    if (!absent.has(key)) records.push(['made-up', key]);
  return encodePlan(records, plan.settings.interpreter);
}
