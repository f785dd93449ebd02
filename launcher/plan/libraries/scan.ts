import { isLibraryName } from '../../base/file-names.js';
import { childPath, isWithin, parentPath } from '../../base/relative-paths.js';
import type { Spec } from '../../read/spec/spec.js';
import type { TreeView } from '../../read/tree/view.js';
import { followsForSearch, walk } from '../../read/tree/walk.js';
import { directoriesOf, listsNoLibrary, type Wheel } from '../wheels/wheels.js';
import type { WheelLibrary } from './rpaths.js';

/** The shared libraries and extension modules in those wheels that may have any. */
export function scanWheels(tree: TreeView, wheels: Wheel[], sitePackages: string): WheelLibrary[] {
  return wheels
    .filter((wheel) => !listsNoLibrary(tree, wheel))
    .flatMap(({ runfilesPath: wheel, schemes, staysInRunfiles }) =>
      [...(staysInRunfiles ? [] : [[sitePackages, wheel] as const]), ...schemes].flatMap(
        ([top, directory]) =>
          tree
            .librariesBeneath(directory)
            // A prefix has site-packages within it.
            .filter((runfilesPath) => directory === wheel || !isWithin(runfilesPath, wheel))
            .map((runfilesPath) => ({
              runfilesPath,
              wheel,
              path: childPath(top, runfilesPath.slice(directory.length + 1)),
            })),
      ),
    );
}

/** The files with a library's name in the packages beneath some import roots. */
export function scanPackages(
  tree: TreeView,
  roots: string[],
  skip: (runfilesPath: string) => boolean,
): string[] {
  const isPackageName = (name: string): boolean =>
    !name.includes('.') && name !== 'site-packages' && name !== 'node_modules';
  const entered = new Set(roots);
  return collect(
    tree,
    roots,
    (runfilesPath, name) =>
      isPackageName(name) && !entered.has(runfilesPath) && !skip(runfilesPath),
  );
}

/** Every library in the runfiles. Slow, so only for when something is unresolved. */
export function scanEverything(
  tree: TreeView,
  wheelDirectories: ReadonlySet<string>,
  skip: (runfilesPath: string) => boolean,
): string[] {
  return [
    ...collect(
      tree,
      [''],
      (runfilesPath) => !wheelDirectories.has(runfilesPath) && !skip(runfilesPath),
    ),
    ...[...wheelDirectories].flatMap((directory) => tree.librariesBeneath(directory)),
  ];
}

/** Says which directories belong to a version that lost, or only repeat another directory. */
export function unusedDirectories(
  tree: TreeView,
  spec: Spec,
  losers: Wheel[],
): (runfilesPath: string) => boolean {
  const directories = new Set(directoriesOf(losers));
  const legacy = `${spec.workspace}/external`;
  return (runfilesPath) =>
    directories.has(runfilesPath) ||
    // Bazel 7 shows each repository a second time here.
    (parentPath(runfilesPath) === legacy &&
      tree.isDirectory(runfilesPath.slice(legacy.length + 1)));
}

function collect(
  tree: TreeView,
  tops: string[],
  enters: (runfilesPath: string, name: string) => boolean,
): string[] {
  const found = new Set<string>();
  for (const top of tops) {
    walk(tree, top, {
      follows: followsForSearch(tree),
      directory: (runfilesPath, name) => runfilesPath === top || enters(runfilesPath, name),
      file(runfilesPath, name) {
        if (!name.endsWith('.py') && isLibraryName(name)) found.add(runfilesPath);
      },
    });
  }
  return [...found];
}
