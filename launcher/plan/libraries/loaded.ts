import { isWithin, parentPath } from '../../base/relative-paths.js';
import type { TreeView } from '../../read/tree/view.js';
import type { Place } from '../venv/place.js';
import type { Wheel } from '../wheels/wheels.js';
import type { Library } from './catalog.js';

/** An extension module, or one of the libraries that loading it brings in. */
export interface Loaded {
  name: string;
  /** On macOS, `loaded` is a library of another wheel, which the program has to import first. */
  via:
    'import' | 'rpath' | 'runpath' | 'libraryPaths' | 'inferred' | 'loaded' | 'system' | 'missing';
  library?: Library;
  /** For `system`, where known. */
  systemPath?: string;
  needs: Loaded[];
}

export type Resolution = Omit<Loaded, 'name' | 'needs'>;

export interface Ambiguity {
  soname: string;
  chosen: string;
  others: string[];
}

/** How one system's loader finds a library. */
export interface Resolver {
  /** @param chain The library that needs `name`, then those that brought it in. */
  resolve(name: string, chain: Library[]): Resolution;
}

/** Breadth first, as the loader goes. A library appears only where it is first needed. */
export function load(extension: Library, resolver: Resolver): Loaded {
  const root: Loaded = {
    name: extension.runfilesPath,
    via: 'import',
    library: extension,
    needs: [],
  };
  const seen = new Set([extension.soname]);
  const queue = [{ node: root, chain: [extension] }];
  for (const { node, chain } of queue) {
    for (const name of node.library?.needed ?? []) {
      if (seen.has(name)) continue;
      const need: Loaded = { name, ...resolver.resolve(name, chain), needs: [] };
      node.needs.push(need);
      seen.add(name).add(need.library?.soname);
      if (need.library) queue.push({ node: need, chain: [need.library, ...chain] });
    }
  }
  return root;
}

/** Everything beneath some nodes, in the order of loading. */
export function inLoadOrder(roots: Loaded[]): Loaded[] {
  return roots.flatMap((root) => {
    const nodes = [root];
    for (const node of nodes) nodes.push(...node.needs);
    return nodes;
  });
}

/**
 * The runfiles directories outside its wheel that an extension's rpaths reach, as those of Bazel's
 * own C++ rules do. They get there only while the package is one symlink.
 */
export function directoriesBeyondWheel(extension: Loaded, wheels: Wheel[]): Place[] {
  const wheel = wheels.find(({ runfilesPath }) => isWithin(extension.name, runfilesPath));
  if (!wheel || extension.library?.place.base !== 'venv') return [];
  return inLoadOrder([extension]).flatMap(({ via, library }): Place | [] => {
    const isByRpath = (via === 'rpath' || via === 'runpath') && library?.place.base === 'runfiles';
    // The wheel's own directories lie side by side in the venv too.
    if (!isByRpath || isWithin(library.runfilesPath, wheel.runfilesPath)) return [];
    return { base: 'runfiles', path: parentPath(library.runfilesPath) };
  });
}

/** Takes the candidate that is nearest to the needer, and notes any other that differs from it. */
export function chooseNearest(
  tree: TreeView,
  need: { soname: string; needer: Library },
  candidates: Library[],
  ambiguities: Ambiguity[],
): Resolution | undefined {
  const closeness = ({ runfilesPath }: Library): number =>
    sharedDepth(parentPath(runfilesPath), need.needer.runfilesPath);
  const [library, ...rest] = candidates.sort((one, other) => closeness(other) - closeness(one));
  if (!library) return undefined;
  const others = rest
    .map(({ runfilesPath }) => runfilesPath)
    .filter((runfilesPath) => !tree.haveSameBytes(library.runfilesPath, runfilesPath));
  if (others.length)
    ambiguities.push({ soname: need.soname, chosen: library.runfilesPath, others });
  return { via: 'inferred', library };
}

function sharedDepth(first: string, second: string): number {
  const [one, other] = [first.split('/'), second.split('/')];
  const differing = one.findIndex((name, index) => name !== other[index]);
  return differing < 0 ? one.length : differing;
}
