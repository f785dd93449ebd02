import { appendTo } from '../../base/groups.js';
import type { TreeView } from '../../read/tree/view.js';
import type { Plan } from '../plan.js';

/** An extension module, which may come in several builds. */
export interface Builds {
  runfilesPath: string;
  /** Such as `.cpython-311-x86_64-linux-gnu.so`, `.abi3.so` or `.so`. */
  suffixes: string[];
}

export function buildsOf({ libraries }: Plan): Builds[] {
  const byModule = new Map<string, string[]>();
  for (const runfilesPath of libraries.modules) {
    const suffix = /(\.(cpython-|pypy|abi3)[^./]*)?\.so$/.exec(runfilesPath)?.[0] ?? '';
    appendTo(byModule, runfilesPath.slice(0, -suffix.length), suffix);
  }
  return [...byModule].map(([stem, suffixes]) => ({ runfilesPath: stem + suffixes[0], suffixes }));
}

/** The wheels built for the stable ABI, with the oldest Python 3 that each supports. */
export function stableAbiFloors(
  tree: TreeView,
  { wheels }: Plan,
): { runfilesPath: string; minor: number }[] {
  return wheels
    .flatMap((wheel) => wheel.distributions)
    .flatMap(({ runfilesPath }) => {
      const tags =
        tree.readText(`${runfilesPath}/WHEEL`)?.matchAll(/^Tag:\s*cp3(\d+)-abi3-/gim) ?? [];
      const minors = [...tags].map(([, minor]) => Number(minor));
      return minors.length ? { runfilesPath, minor: Math.min(...minors) } : [];
    });
}
