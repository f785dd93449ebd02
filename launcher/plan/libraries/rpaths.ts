import { appendTo } from '../../base/groups.js';
import { isWithin, parentPath, toRelativePath } from '../../base/relative-paths.js';
import type { TreeView } from '../../read/tree/view.js';

/** A shared library of a wheel, with its path in the venv. */
export interface WheelLibrary {
  runfilesPath: string;
  path: string;
  /** The wheel's runfiles path. */
  wheel: string;
}

/** The directory that an `$ORIGIN` entry means for a library at this path, by the names alone. */
export function resolveOrigin(library: string, entry: string): string | undefined {
  const rest = /^\$(?:ORIGIN|\{ORIGIN\})(\/.*)?$/s.exec(entry);
  return rest ? besideLibrary(library, rest[1] ?? '') : undefined;
}

/** @param rest What follows the loader's word for a library's own directory. */
export function besideLibrary(library: string, rest: string): string | undefined {
  return toRelativePath((parentPath(library) || '.') + rest);
}

export interface LeavingRpaths {
  /** The runfiles paths of the libraries that need real directories above them. */
  libraries: string[];
  /** The directories of the venv that they would not reach otherwise. */
  directories: string[];
}

/**
 * `$ORIGIN/..` leaves a symlinked directory by its parent in the runfiles, which is right until an
 * rpath looks for something of another place.
 */
export function findLeavingRpaths(tree: TreeView, libraries: WheelLibrary[]): LeavingRpaths {
  const sources = new Map<string, string[]>();
  for (const { runfilesPath, path } of libraries)
    appendTo(sources, parentPath(path), parentPath(runfilesPath));
  const directoriesMissedBy = ({ runfilesPath, path }: WheelLibrary): string[] => {
    const object = tree.sharedObject(runfilesPath);
    return (object?.runpath ?? object?.rpath ?? []).flatMap((entry) => {
      const directory = resolveOrigin(path, entry);
      if (directory === undefined || isWithin(directory, parentPath(path))) return [];
      const reached = resolveOrigin(runfilesPath, entry);
      return sources.get(directory)?.some((source) => source !== reached) ? directory : [];
    });
  };
  const leaving = libraries.filter((library) => directoriesMissedBy(library).length);
  // One library finds the next by the path at which it was loaded, so the whole wheel is concerned.
  const wheels = new Set(leaving.map(({ wheel }) => wheel));
  return {
    libraries: libraries
      .filter(({ wheel }) => wheels.has(wheel))
      .map(({ runfilesPath }) => runfilesPath),
    directories: [...new Set(leaving.flatMap(directoriesMissedBy))],
  };
}
