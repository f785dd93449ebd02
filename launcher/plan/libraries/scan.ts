import { isLibraryName } from '../../base/file-names.js';
import { childKey, isWithin, parentKey } from '../../base/keys.js';
import type { Spec } from '../../read/spec/spec.js';
import type { TreeView } from '../../read/tree/view.js';
import { followsForSearch, walk } from '../../read/tree/walk.js';
import { directoriesOf, listsNoLibrary, type Wheel } from '../wheels/wheels.js';
import type { WheelLibrary } from './rpaths.js';

/** The shared libraries and extension modules in those wheels that may have any. */
export function scanWheels(tree: TreeView, wheels: Wheel[], sitePackages: string): WheelLibrary[] {
  return wheels
    .filter((wheel) => !listsNoLibrary(tree, wheel))
    .flatMap(({ key: wheel, schemes, staysInRunfiles }) =>
      [...(staysInRunfiles ? [] : [[sitePackages, wheel] as const]), ...schemes].flatMap(
        ([top, directory]) =>
          tree
            .librariesBeneath(directory)
            // A prefix has site-packages within it.
            .filter((key) => directory === wheel || !isWithin(key, wheel))
            .map((key) => ({ key, wheel, path: childKey(top, key.slice(directory.length + 1)) })),
      ),
    );
}

/** The files with a library's name in the packages beneath some import roots. */
export function scanPackages(
  tree: TreeView,
  roots: string[],
  skip: (key: string) => boolean,
): string[] {
  const isPackageName = (name: string): boolean =>
    !name.includes('.') && name !== 'site-packages' && name !== 'node_modules';
  const entered = new Set(roots);
  return collect(
    tree,
    roots,
    (key, name) => isPackageName(name) && !entered.has(key) && !skip(key),
  );
}

/** Every library in the runfiles. Slow, so only for when something is unresolved. */
export function scanEverything(
  tree: TreeView,
  wheelDirectories: ReadonlySet<string>,
  skip: (key: string) => boolean,
): string[] {
  return [
    ...collect(tree, [''], (key) => !wheelDirectories.has(key) && !skip(key)),
    ...[...wheelDirectories].flatMap((directory) => tree.librariesBeneath(directory)),
  ];
}

/** Says which directories belong to a version that lost, or only repeat another directory. */
export function unusedDirectories(
  tree: TreeView,
  spec: Spec,
  losers: Wheel[],
): (key: string) => boolean {
  const directories = new Set(directoriesOf(losers));
  const legacy = `${spec.workspace}/external`;
  return (key) =>
    directories.has(key) ||
    // Bazel 7 shows each repository a second time here.
    (parentKey(key) === legacy && tree.isDirectory(key.slice(legacy.length + 1)));
}

function collect(
  tree: TreeView,
  tops: string[],
  enters: (key: string, name: string) => boolean,
): string[] {
  const found = new Set<string>();
  for (const top of tops) {
    walk(tree, top, {
      follows: followsForSearch(tree),
      directory: (key, name) => key === top || enters(key, name),
      file(key, name) {
        if (!name.endsWith('.py') && isLibraryName(name)) found.add(key);
      },
    });
  }
  return [...found];
}
