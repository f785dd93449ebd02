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
  return rest ? besideLibrary(library, rest[1] ?? '') : undefined;
}

/** @param rest What follows the loader's word for a library's own folder. */
export function besideLibrary(library: string, rest: string): string | undefined {
  return toKey((parentKey(library) || '.') + rest);
}

export interface LeavingRpaths {
  /** The keys of the libraries that need real folders above them. */
  libraries: string[];
  /** The folders of the venv that they would not reach otherwise. */
  folders: string[];
}

/**
 * `$ORIGIN/..` leaves a linked folder by its parent in the runfiles, which is right until an rpath
 * looks for something of another place.
 */
export function findLeavingRpaths(tree: TreeView, libraries: WheelLibrary[]): LeavingRpaths {
  const sources = new Map<string, string[]>();
  for (const { key, path } of libraries) appendTo(sources, parentKey(path), parentKey(key));
  const foldersMissedBy = ({ key, path }: WheelLibrary): string[] => {
    const object = tree.sharedObject(key);
    return (object?.runpath ?? object?.rpath ?? []).flatMap((entry) => {
      const folder = resolveOrigin(path, entry);
      if (folder === undefined || isWithin(folder, parentKey(path))) return [];
      const reached = resolveOrigin(key, entry);
      return sources.get(folder)?.some((source) => source !== reached) ? folder : [];
    });
  };
  const leaving = libraries.filter((library) => foldersMissedBy(library).length);
  // One library finds the next by the path at which it was loaded, so the whole wheel is concerned.
  const wheels = new Set(leaving.map(({ wheel }) => wheel));
  return {
    libraries: libraries.filter(({ wheel }) => wheels.has(wheel)).map(({ key }) => key),
    folders: [...new Set(leaving.flatMap(foldersMissedBy))],
  };
}
