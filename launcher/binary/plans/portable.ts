import { summarizeMissing } from '../../plan/libraries/missing.js';
import { acceptPlan, makePlan, type Plan } from '../../plan/plan.js';
import { findWheelsForOtherPlatforms } from '../../plan/wheels/tags.js';
import { UNKNOWN_HOST } from '../../read/native/host.js';
import type { Program } from '../../read/program.js';
import type { TreeView } from '../../read/tree/view.js';
import { NEUTRAL_LIB_NAME } from '../../start/plan-records.js';

/** Plans for any machine and any Python. Throws where a launch would be refused. */
export function planPortably(
  program: Program<TreeView>,
  platform?: NodeJS.Platform,
  libName = NEUTRAL_LIB_NAME,
): { plan: Plan; warnings: string[] } {
  const plan = makePlan(program, libName, { ...UNKNOWN_HOST, platform }, true);
  const isQuiet = plan.settings.onConflict === 'ignore';
  const missing = isQuiet ? [] : summarizeMissing(program.tree, plan.libraries.extensions);
  const { tree, spec, settings } = program;
  // The setting `interpreter` may name another version than the toolchain has.
  const target = settings.interpreter
    ? { os: spec.platform?.os, cpu: spec.platform?.cpu }
    : spec.platform;
  const misfits = findWheelsForOtherPlatforms(tree, plan.wheels, target ?? {});
  return { plan, warnings: [...acceptPlan(plan), ...misfits, ...missing] };
}
