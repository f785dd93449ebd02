import { LaunchError } from '../../base/errors.js';
import { toKey } from '../../base/keys.js';
import type { Host } from '../../read/native/host.js';
import type { TreeView } from '../../read/tree/view.js';
import { keyAt, type Layout } from '../venv/merge.js';
import type { Place } from '../venv/place.js';
import { Catalog } from './catalog.js';
import { Resolver, type Ambiguity, type Loaded } from './resolve.js';
import type { WheelLibrary } from './rpaths.js';
import { scanEverything, scanPackages } from './scan.js';
import { buildSearchPath, chooseStandIns, type SearchPath } from './search-path.js';

export interface LibraryPlan extends SearchPath {
  variable: 'LD_LIBRARY_PATH' | 'DYLD_LIBRARY_PATH';
  /** The keys of all files that are named like extension modules. */
  modules: string[];
  extensions: Loaded[];
  /** The keys of extension modules that are for another CPU than the interpreter. */
  foreign: string[];
  ambiguities: Ambiguity[];
  /**
   * Folders for the library path, which do the work of rpaths while a package that is mirrored for
   * them is still one link. Undefined if they would do harm there.
   */
  standIns?: Place[];
}

export interface LibraryRequest {
  layout: Layout;
  wheelLibraries: WheelLibrary[];
  /** The folders of the venv that rpaths reach only through real folders. */
  rpathFolders: string[];
  /** The import roots that stay in runfiles. */
  roots: string[];
  /** The folders of the wheels in the venv. */
  linked: Set<string>;
  /** Says which folders are not to be used at all. */
  isUnused: (key: string) => boolean;
  libraryPaths: string[];
  host: Host;
}

export function planLibraries(tree: TreeView, request: LibraryRequest): LibraryPlan {
  const { layout, roots, linked, isUnused, host } = request;
  const skip = (key: string): boolean => linked.has(key) || isUnused(key);
  const inRunfiles = (path: string): Place => ({ base: 'runfiles', path });
  const declared = [...new Set(request.libraryPaths.map((path) => folderKey(tree, path)))].map(
    inRunfiles,
  );
  const inVenv = request.wheelLibraries
    .filter(({ key, path }) => keyAt(layout, path) === key)
    .map(({ path }): Place => ({ base: 'venv', path }));
  const catalog = new Catalog(tree, layout, () => [
    ...inVenv,
    ...scanEverything(tree, linked, isUnused).map(inRunfiles),
  ]);
  const isMac = host.platform === 'darwin';
  const places = [...scanPackages(tree, roots, skip).map(inRunfiles), ...inVenv];
  // Mach-O is not read, so macOS gets the declared folders only.
  const modules = isMac ? [] : places.flatMap((place) => catalog.asExtension(place) ?? []);
  const isNative = ({ machine }: { machine: string }): boolean =>
    machine === (host.machine ?? machine);
  const resolver = new Resolver(catalog, host, declared);
  const extensions = modules.filter(isNative).map((module) => resolver.load(module));
  return {
    ...buildSearchPath(catalog, declared, extensions),
    variable: isMac ? 'DYLD_LIBRARY_PATH' : 'LD_LIBRARY_PATH',
    modules: places.flatMap((place) =>
      place.path.endsWith('.so') ? (catalog.keyOf(place) ?? []) : [],
    ),
    extensions,
    foreign: modules.filter((module) => !isNative(module)).map(({ key }) => key),
    ambiguities: resolver.ambiguities,
    standIns: chooseStandIns(catalog, request.rpathFolders, inVenv, extensions),
  };
}

export function describeAmbiguity({ soname, chosen, others }: Ambiguity): string {
  const rest = others.slice(0, 5).join(', ');
  return `several libraries are ${soname}: ${chosen} wins over ${rest}; "libraryPaths" can choose`;
}

function folderKey(tree: TreeView, path: string): string {
  const key = toKey(path);
  if (key !== undefined && tree.isFolder(key)) return key;
  throw new LaunchError(
    'bad-settings',
    `"libraryPaths" names a folder that is not in the runfiles: ${tree.pathOf(path)}`,
    "start it with the repository's canonical name, and put the libraries into the binary's data",
  );
}
