import { appendTo, childKey } from '../../base/keys.js';
import type { TreeView } from '../../read/tree/view.js';
import { isRegularPackage } from '../venv/init-files.js';
import type { Wheel } from '../wheels/wheels.js';

/** Module names, each with the files and directories of wheels that could supply it. */
export type ModuleIndex = Map<string, { wheel: Wheel; key: string }[]>;

export function topLevelIndex(tree: TreeView, wheels: Wheel[]): ModuleIndex {
  return indexDirectories(
    tree,
    wheels.map((wheel) => ({ wheel, key: wheel.key })),
  );
}

/** Finds the wheels that share a top-level name with a root, and the keys that the root beats. */
export function findShadowed(
  tree: TreeView,
  root: { key: string; order: number },
  index: ModuleIndex,
): { rivals: Wheel[]; shadowed: string[] } {
  const rivals = new Set<Wheel>();
  const shadowed: string[] = [];
  const isSurelyRegular = ({ key }: { key: string }): boolean => isRegular(tree, key) === true;
  const compare = (directory: string, offered: ModuleIndex): void => {
    for (const name of tree.list(directory).keys()) {
      const offers = offered.get(moduleNameOf(name) ?? '') ?? [];
      offers.forEach(({ wheel }) => rivals.add(wheel));
      const later = offers.filter(({ wheel }) => wheel.order > root.order);
      const earlier = offers.filter((offer) => !later.includes(offer));
      if (!later.length || earlier.some(isSurelyRegular)) continue;
      const own = childKey(directory, name);
      const isOwnRegular = isRegular(tree, own);
      const hasRegularRival = later.some(isSurelyRegular);
      if (isOwnRegular === true || (isOwnRegular && hasRegularRival))
        shadowed.push(...later.map(({ key }) => key));
      else if (!hasRegularRival) compare(own, indexDirectories(tree, offers));
    }
  };
  compare(root.key, index);
  return { rivals: [...rivals], shadowed };
}

/** The module that a file or directory of this name would supply. */
function moduleNameOf(name: string): string | undefined {
  const module = /^([^.]+)(\.pyc?|(\.[^.]+)?\.so)?$/.exec(name)?.[1];
  return module === '__init__' ? undefined : module;
}

function indexDirectories(
  tree: TreeView,
  directories: { wheel: Wheel; key: string }[],
): ModuleIndex {
  const index: ModuleIndex = new Map();
  for (const { wheel, key } of directories) {
    for (const name of tree.list(key).keys()) {
      const module = moduleNameOf(name);
      if (module) appendTo(index, module, { wheel, key: `${key}/${name}` });
    }
  }
  return index;
}

function isRegular(tree: TreeView, key: string): boolean | 'unsure' {
  return tree.isDirectory(key) ? isRegularPackage(tree, key) : /\.(pyc?|so)$/.test(key);
}
