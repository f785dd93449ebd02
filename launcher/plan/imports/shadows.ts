import { appendTo } from '../../base/groups.js';
import { childPath } from '../../base/relative-paths.js';
import type { TreeView } from '../../read/tree/view.js';
import { isRegularPackage } from '../venv/init-files.js';
import type { Wheel } from '../wheels/wheels.js';

/** Module names, each with the files and directories of wheels that could supply it. */
export type ModuleIndex = Map<string, { wheel: Wheel; runfilesPath: string }[]>;

export function topLevelIndex(tree: TreeView, wheels: Wheel[]): ModuleIndex {
  return indexDirectories(
    tree,
    wheels.map((wheel) => ({ wheel, runfilesPath: wheel.runfilesPath })),
  );
}

/**
 * Finds the wheels that share a top-level name with a root, and the runfiles paths that the root
 * beats.
 */
export function findShadowed(
  tree: TreeView,
  root: { runfilesPath: string; order: number },
  index: ModuleIndex,
): { rivals: Wheel[]; shadowed: string[] } {
  const rivals = new Set<Wheel>();
  const shadowed: string[] = [];
  const isSurelyRegular = ({ runfilesPath }: { runfilesPath: string }): boolean =>
    isRegular(tree, runfilesPath) === true;
  const compare = (directory: string, offered: ModuleIndex): void => {
    for (const name of tree.list(directory).keys()) {
      const offers = offered.get(moduleNameOf(name) ?? '') ?? [];
      offers.forEach(({ wheel }) => rivals.add(wheel));
      const later = offers.filter(({ wheel }) => wheel.order > root.order);
      const earlier = offers.filter((offer) => !later.includes(offer));
      if (!later.length || earlier.some(isSurelyRegular)) continue;
      const own = childPath(directory, name);
      const isOwnRegular = isRegular(tree, own);
      const hasRegularRival = later.some(isSurelyRegular);
      if (isOwnRegular === true || (isOwnRegular && hasRegularRival))
        shadowed.push(...later.map(({ runfilesPath }) => runfilesPath));
      else if (!hasRegularRival) compare(own, indexDirectories(tree, offers));
    }
  };
  compare(root.runfilesPath, index);
  return { rivals: [...rivals], shadowed };
}

/** The module that a file or directory of this name would supply. */
function moduleNameOf(name: string): string | undefined {
  const module = /^([^.]+)(\.pyc?|(\.[^.]+)?\.so)?$/.exec(name)?.[1];
  return module === '__init__' ? undefined : module;
}

function indexDirectories(
  tree: TreeView,
  directories: { wheel: Wheel; runfilesPath: string }[],
): ModuleIndex {
  const index: ModuleIndex = new Map();
  for (const { wheel, runfilesPath } of directories) {
    for (const name of tree.list(runfilesPath).keys()) {
      const module = moduleNameOf(name);
      if (module) appendTo(index, module, { wheel, runfilesPath: `${runfilesPath}/${name}` });
    }
  }
  return index;
}

function isRegular(tree: TreeView, runfilesPath: string): boolean | 'unsure' {
  return tree.isDirectory(runfilesPath)
    ? isRegularPackage(tree, runfilesPath)
    : /\.(pyc?|so)$/.test(runfilesPath);
}
