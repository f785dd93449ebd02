import { nameOf, repositoryOf } from '../../base/relative-paths.js';
import type { PlanRecord } from '../../plan/file/format.js';
import type { Plan } from '../../plan/plan.js';
import type { Copies } from '../../plan/venv/copies.js';
import { findGivenInits } from '../../plan/venv/init-files.js';
import type { TreeView } from '../../read/tree/view.js';
import { toPlanRecords } from '../../start/plan-records.js';
import { encodePlan } from './encoding.js';

/**
 * A plan to store, which serves a copy of the tree too.
 * @param binding What must hold for the plan to be the binary's.
 * @param fileLists The runfiles that stand for fetched files in a local test.
 */
export function renderPlanFile(
  tree: TreeView,
  plan: Plan,
  binding: PlanRecord[],
  { fileLists = [], copies }: { fileLists?: string[]; copies?: Copies } = {},
): Buffer {
  const givenInits = findGivenInits(tree, plan.wheels);
  const fetched = new Set(fileLists.map(repositoryOf));
  // No import reaches a directory with a dot in its name, such as a .dist-info.
  const isFetchedDirectory = (runfilesPath: string): boolean =>
    fetched.has(repositoryOf(runfilesPath)) &&
    !nameOf(runfilesPath).includes('.') &&
    tree.isDirectory(runfilesPath);
  const records = [
    ...binding,
    ...fileLists.map((runfilesPath): PlanRecord => ['fetched', runfilesPath]),
    ...toPlanRecords(tree, plan, { isCopy: true, givenInits, isFetchedDirectory, copies }),
  ];
  const absent = new Set(
    records.flatMap(([kind, , runfilesPath]) => (kind === 'absent' ? runfilesPath : [])),
  );
  for (const runfilesPath of [...tree.list('').keys()].flatMap((name) =>
    tree.implicitInitsBeneath(name),
  ))
    if (!absent.has(runfilesPath)) records.push(['made-up', runfilesPath]);
  return encodePlan(records, plan.settings.interpreter);
}
