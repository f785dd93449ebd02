import { childPath, parentPath } from '../../base/relative-paths.js';
import type { Spec } from '../../read/spec/spec.js';
import type { TreeView } from '../../read/tree/view.js';
import type { Wheel } from './wheels.js';

// Generated from constants.json.
export const PACK_SUFFIX = '.pylaunch-pyc';

/** A pack of bytecode that may hold the modules beneath a name. */
export interface PackUse {
  /** An entry of site-packages; `/` for the standard library; `/NAME` for a repository. */
  name: string;
  /** What comes before such a module's path in the pack's index. */
  root: string;
  pack: string;
}

/** A pack lies in a directory above the files that it is for. No pack is opened to learn this. */
export function findPacks(tree: TreeView, spec: Spec, wheels: Wheel[]): PackUse[] {
  const known = new Map<string, string[]>([['', []]]);
  const packsAbove = (directory: string): string[] => {
    const packs =
      known.get(directory) ??
      [
        ...[...tree.list(directory).keys()]
          .filter((name) => name.endsWith(PACK_SUFFIX))
          .map((name) => childPath(directory, name)),
        ...packsAbove(parentPath(directory)),
      ].filter((pack) => pack !== spec.stdlibPack);
    known.set(directory, packs);
    return packs;
  };
  const uses = wheels.flatMap(({ runfilesPath }) =>
    packsAbove(runfilesPath).flatMap((pack) =>
      [...tree.list(runfilesPath).keys()]
        .filter((name) => name.endsWith('.py') || !name.includes('.'))
        .map((name) => ({ name, root: `${runfilesPath}/`, pack })),
    ),
  );
  for (const name of tree.list('').keys())
    for (const pack of packsAbove(name)) uses.push({ name: `/${name}`, root: '', pack });
  if (spec.stdlibPack) uses.push({ name: '/', root: '', pack: spec.stdlibPack });
  // The hook reads these as lines with tabs.
  return uses.filter(({ name, root, pack }) => !/[\t\n]/.test(name + root + pack));
}
