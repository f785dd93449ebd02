import { appendTo } from '../base/groups.js';
import { isWithin, parentPath, repositoryOf } from '../base/relative-paths.js';
import type { BundledPython } from '../binary/bundled-python.js';
import type { Plan } from '../plan/plan.js';
import { PACK_SUFFIX } from '../plan/wheels/packs.js';
import type { Wheel } from '../plan/wheels/wheels.js';
import type { TreeView } from '../read/tree/view.js';
import type { Member } from './member.js';

/** A directory of the runfiles that other binaries and later versions are likely to have too. */
export interface Component {
  kind: 'python' | 'wheel';
  root: string;
}

/** What lies beside site-packages where a wheel is unpacked. */
const WHEEL_DIRECTORIES = new Set(['site-packages', 'bin', 'include', 'data']);

/** No shared component is within another, and none holds the program itself. */
export function findComponents(tree: TreeView, plan: Plan, bundled?: BundledPython): Component[] {
  // The built venv of rules_python is only symlinks. Its wheels are found by their repositories.
  const imported = plan.wheels.filter(({ order }) => order >= 0);
  const repositories = [...tree.list('').keys()].filter((name) => holdsWheel(tree, name));
  const roots = new Set([...imported.map((wheel) => rootOf(tree, plan, wheel)), ...repositories]);
  const kinds = new Map<string, Component['kind']>([...roots].map((root) => [root, 'wheel']));
  if (bundled) kinds.set(bundled.prefix, 'python');
  const { runfilesPath, main = runfilesPath } = plan.spec;
  for (const root of kinds.keys())
    if (isWithin(runfilesPath, root) || isWithin(main, root)) kinds.delete(root);
  return [...kinds]
    .filter(([root]) => findAbove(kinds, parentPath(root)) === undefined)
    .map(([root, kind]) => ({ kind, root }));
}

export function holdsWheel(tree: TreeView, repository: string): boolean {
  return tree.isDirectory(`${repository}/site-packages`);
}

/** Members that are in no shared component come under `undefined`. */
export function groupByComponent<M extends Member>(
  members: M[],
  components: Component[],
): Map<Component | undefined, M[]> {
  const byRoot = new Map(components.map((component) => [component.root, component]));
  const groups = new Map<Component | undefined, M[]>();
  for (const member of members) appendTo(groups, findAbove(byRoot, member.name), member);
  return groups;
}

/** What is filed under the runfiles path, or under the nearest directory above it. */
export function findAbove<T>(
  byRunfilesPath: ReadonlyMap<string, T>,
  runfilesPath: string,
): T | undefined {
  for (let above = runfilesPath; above; above = parentPath(above)) {
    const found = byRunfilesPath.get(above);
    if (found !== undefined) return found;
  }
  return undefined;
}

/**
 * The directory above site-packages has the wheel's scripts and bytecode, if it is the wheel's
 * alone.
 */
function rootOf(tree: TreeView, { spec }: Plan, { runfilesPath, schemes }: Wheel): string {
  const prefix = schemes
    .map(([, directory]) => directory)
    .find((directory) => isWithin(runfilesPath, directory));
  if (prefix) return prefix;
  const repository = repositoryOf(runfilesPath);
  const home = parentPath(runfilesPath);
  if (home === repository && repository !== repositoryOf(spec.runfilesPath)) return home;
  const isOfWheel = (name: string): boolean =>
    WHEEL_DIRECTORIES.has(name) ||
    name.endsWith(PACK_SUFFIX) ||
    tree.isImplicitInit(`${home}/${name}`);
  return home && [...tree.list(home).keys()].every(isOfWheel) ? home : runfilesPath;
}
