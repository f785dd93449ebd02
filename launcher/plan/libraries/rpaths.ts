import { appendTo, isWithin, parentKey, toKey } from '../../base/keys.js';
import type { TreeView } from '../../read/tree/view.js';

/** A shared library of a wheel, with its path in the venv. */
export interface WheelLibrary {
  key: string;
  path: string;
  /** The wheel's key. */
  wheel: string;
}

/** The folder that an `$ORIGIN` entry means for a library at this path, by the names alone. */
export function resolveOrigin(library: string, entry: string): string | undefined {
  const rest = /^\$(?:ORIGIN|\{ORIGIN\})(\/.*)?$/s.exec(entry);
  return rest ? toKey((parentKey(library) || '.') + (rest[1] ?? '')) : undefined;
}

/**
 * The libraries that need real folders above them. `$ORIGIN/..` leaves a linked folder by its
 * parent in the runfiles, which is right until an rpath looks for something of another place.
 */
export function findLeavingLibraries(tree: TreeView, libraries: WheelLibrary[]): string[] {
  const sources = new Map<string, string[]>();
  for (const { key, path } of libraries) appendTo(sources, parentKey(path), parentKey(key));
  const leaves = ({ key, path }: WheelLibrary): boolean => {
    const object = tree.sharedObject(key);
    return (object?.runpath ?? object?.rpath ?? []).some((entry) => {
      const folder = resolveOrigin(path, entry);
      if (folder === undefined || isWithin(folder, parentKey(path))) return false;
      const reached = resolveOrigin(key, entry);
      return sources.get(folder)?.some((source) => source !== reached) ?? false;
    });
  };
  // One library finds the next by the path at which it was loaded, so the whole wheel is concerned.
  const wheels = new Set(libraries.filter(leaves).map(({ wheel }) => wheel));
  return libraries.filter(({ wheel }) => wheels.has(wheel)).map(({ key }) => key);
}
