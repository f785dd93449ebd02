import { repositoryOf } from '../../base/relative-paths.js';
import type { Spec } from '../../read/spec/spec.js';
import type { TreeView } from '../../read/tree/view.js';
import type { Wheel } from '../wheels/wheels.js';
import { findShadowed, topLevelIndex } from './shadows.js';

export interface ImportOrder {
  /** The roots that stay in runfiles, on either side of site-packages. */
  before: string[];
  after: string[];
  /** Modules of wheels that lose to a root in `after`, and so stay out of site-packages. */
  hidden: string[];
}

/**
 * Keeps the order of `imports` although all wheels share one place on sys.path.
 * @param all Every wheel, also those whose version lost.
 */
export function orderImports(tree: TreeView, spec: Spec, all: Wheel[], kept: Wheel[]): ImportOrder {
  const wheelPaths = new Set(all.map((wheel) => wheel.runfilesPath));
  const roots = [...new Set(spec.imports)]
    .map((runfilesPath, order) => ({ runfilesPath, order }))
    .filter(({ runfilesPath }) => !wheelPaths.has(runfilesPath));
  const [first, last] = [kept[0]?.order ?? -1, kept.at(-1)?.order ?? -1];
  let split = roots.filter(({ order }) => order < first).length;
  const between = roots.slice(split).filter(({ order }) => order < last);
  const index = between.length ? topLevelIndex(tree, kept) : new Map<string, never>();
  const hidden: string[] = [];
  let mayAdvance = true;
  for (const root of between) {
    const { rivals, shadowed } = findShadowed(tree, root, index);
    mayAdvance &&= rivals.every((wheel) => wheel.order > root.order);
    if (mayAdvance && rivals.length) split = roots.indexOf(root) + 1;
    if (!mayAdvance) for (const runfilesPath of shadowed) hidden.push(runfilesPath);
  }
  const runfilesPaths = new Set([
    ...roots.map(({ runfilesPath }) => runfilesPath),
    ...repositoryRoots(tree, spec, all),
    '',
  ]);
  const ordered = [...runfilesPaths].filter((runfilesPath) => !wheelPaths.has(runfilesPath));
  return { before: ordered.slice(0, split), after: ordered.slice(split), hidden };
}

function repositoryRoots(tree: TreeView, spec: Spec, wheels: Wheel[]): string[] {
  const names = spec.importAll ? [...tree.list('').keys()] : [spec.workspace];
  // A wheel's repository has nothing more to import, and there can be thousands.
  const ofWheels = new Set(
    wheels
      .filter(({ runfilesPath }) => /^[^/]+\/site-packages$/.test(runfilesPath))
      .map(({ runfilesPath }) => repositoryOf(runfilesPath)),
  );
  const isOwn = (name: string): boolean => name === spec.workspace || name === spec.repository;
  return names.filter((name) => (isOwn(name) || !ofWheels.has(name)) && tree.isDirectory(name));
}
