// What `pyi_srcs` and `pyi_deps` add for type checkers. bazel/private/types.bzl lists it.
import { realpathSync } from 'node:fs';
import { unlessMissing } from '../../../runfiles/errors.js';
import { isWithin, parentPath, toRelativePath } from '../../base/relative-paths.js';
import { ActionRequest } from '../../read/request.js';
import type { Symlinks } from './runfiles.js';
import type { SharedWheels } from './wheels.js';

export interface TypeLists {
  files: string[];
  /** Where the paths in them start. */
  execroot: string;
}

export interface Types {
  symlinks: Symlinks;
  imports: string[];
}

export function readTypes(fileLists?: TypeLists): Types {
  const requests = (fileLists?.files ?? []).map(
    (file) => new ActionRequest([`--flagfile=${file}`]),
  );
  const paths = new Map(requests.flatMap((request) => request.files('file')));
  const symlinks: Symlinks = new Map();
  for (const [runfilesPath, path] of paths) {
    // The execroot has symlinks only to the repositories of the latest build.
    const root = fileLists?.execroot;
    const base = path.startsWith('external/') ? `${root}/../..` : root;
    const real = unlessMissing(() => realpathSync.native(`${base}/${path}`));
    if (real) symlinks.set(runfilesPath, real);
  }
  const imports = requests.flatMap((request) => request.all('import'));
  return { symlinks, imports: [...new Set(imports.flatMap((path) => toRelativePath(path) ?? []))] };
}

/**
 * Adds the files to those of the runfiles, and gives the import roots that they need.
 * A wheel that has lost to another version stays out.
 */
export function addTypes(symlinks: Symlinks, types: Types, wheels: SharedWheels): string[] {
  const supplied = new Set(
    [...wheels.supplied.values()].flat().map(({ runfilesPath }) => runfilesPath),
  );
  const present = new Set(
    [...wheels.present.values()].flat().map(({ runfilesPath }) => runfilesPath),
  );
  const lost = [...present].filter((runfilesPath) => !supplied.has(runfilesPath));
  // A symlink may stand for a whole directory.
  const isLinked = (runfilesPath: string): boolean =>
    symlinks.has(runfilesPath) || (runfilesPath !== '' && isLinked(parentPath(runfilesPath)));
  const added = [...types.symlinks].filter(
    ([runfilesPath]) =>
      !isLinked(runfilesPath) && !lost.some((wheel) => isWithin(runfilesPath, wheel)),
  );
  for (const [runfilesPath, target] of added) symlinks.set(runfilesPath, target);
  return types.imports.filter((runfilesPath) => !lost.includes(runfilesPath));
}
