import { LaunchError } from '../../base/errors.js';
import { isLibraryName } from '../../base/file-names.js';
import { childPath, isWithin, toRelativePath } from '../../base/relative-paths.js';
import type { Host } from '../../read/native/host.js';
import { MACH_O } from '../../read/native/mach-o.js';
import type { TreeView } from '../../read/tree/view.js';
import { runfileAt, type Layout } from '../venv/merge.js';
import { GATHERED, type Place } from '../venv/place.js';
import { Catalog, type Library } from './catalog.js';
import { Dyld, gatherInferred } from './dyld.js';
import { LdSo } from './ld-so.js';
import { load, type Ambiguity, type Loaded } from './loaded.js';
import type { WheelLibrary } from './rpaths.js';
import { scanEverything, scanPackages } from './scan.js';
import { buildSearchPath, chooseRpathSubstitutes, type SearchPath } from './search-path.js';

export const FALLBACK_VARIABLE = 'DYLD_FALLBACK_LIBRARY_PATH';

export interface LibraryPlan extends SearchPath {
  variable: 'LD_LIBRARY_PATH' | 'DYLD_LIBRARY_PATH';
  /** Directories that macOS searches last, so that they displace nothing. */
  fallback: Place[];
  /** The runfiles paths of all files that are named like extension modules. */
  modules: string[];
  extensions: Loaded[];
  /**
   * The runfiles paths of extension modules that are for another CPU or system than the
   * interpreter.
   */
  foreign: string[];
  ambiguities: Ambiguity[];
  /**
   * Directories for the library path, which do the work of rpaths while a package that needs a
   * symlink tree for them is still one symlink. Undefined if they would do harm there.
   */
  rpathSubstitutes?: Place[];
}

export interface LibraryRequest {
  layout: Layout;
  wheelLibraries: WheelLibrary[];
  /** The directories of the venv that rpaths reach only through real directories. */
  rpathDirectories: string[];
  /** The import roots that stay in runfiles. */
  roots: string[];
  /** The directories of the wheels in the venv. */
  symlinked: Set<string>;
  /** Says which directories are not to be used at all. */
  isUnused: (runfilesPath: string) => boolean;
  libraryPaths: string[];
  host: Host;
}

export function planLibraries(tree: TreeView, request: LibraryRequest): LibraryPlan {
  const { layout, roots, symlinked, isUnused, host } = request;
  const skip = (runfilesPath: string): boolean =>
    symlinked.has(runfilesPath) || isUnused(runfilesPath);
  const inRunfiles = (path: string): Place => ({ base: 'runfiles', path });
  const declared = [...new Set(request.libraryPaths.map((path) => directoryPath(tree, path)))].map(
    inRunfiles,
  );
  const inVenv = request.wheelLibraries
    .filter(({ runfilesPath, path }) => runfileAt(layout, path) === runfilesPath)
    .map(({ path }): Place => ({ base: 'venv', path }));
  const catalog = new Catalog(tree, layout, () => [
    ...inVenv,
    ...scanEverything(tree, symlinked, isUnused).map(inRunfiles),
  ]);
  const places = [...scanPackages(tree, roots, skip).map(inRunfiles), ...inVenv];
  const modules = places.flatMap((place) => catalog.asExtension(place) ?? []);
  const native = modules.filter((module) => runsOn(host, module));
  const ldSo = new LdSo(catalog, host, declared);
  const isOfWheel = (runfilesPath: string): boolean =>
    [...symlinked].some((directory) => isWithin(runfilesPath, directory));
  const dyld = new Dyld(catalog, host, declared, isOfWheel);
  const ofLinux = native.filter((each) => !isForMac(each)).map((each) => load(each, ldSo));
  const ofMac = native.filter(isForMac).map((each) => load(each, dyld));
  const path = buildSearchPath(catalog, declared, ofLinux);
  const forFallback = gatherInferred(ofMac);

  // Where the target is not known, the libraries tell, and never the machine that plans.
  const evidence = host.platform ? [] : [...modules, ...librariesIn(catalog, declared)];
  const hasMacCode = evidence.some(isForMac);
  const isMac = host.platform === 'darwin' || (hasMacCode && evidence.every(isForMac));
  return {
    ...path,
    gathered: new Map([...forFallback, ...path.gathered]),
    variable: isMac ? 'DYLD_LIBRARY_PATH' : 'LD_LIBRARY_PATH',
    fallback: [...(hasMacCode && !isMac ? declared : []), ...(forFallback.size ? [GATHERED] : [])],
    modules: places.flatMap((place) =>
      place.path.endsWith('.so') ? (catalog.runfilesPathOf(place) ?? []) : [],
    ),
    extensions: [...ofLinux, ...ofMac],
    foreign: modules
      .filter((module) => !runsOn(host, module))
      .map(({ runfilesPath }) => runfilesPath),
    ambiguities: [...ldSo.ambiguities, ...dyld.ambiguities],
    rpathSubstitutes: chooseRpathSubstitutes(catalog, request.rpathDirectories, inVenv, ofLinux),
  };
}

function isForMac({ machine }: Library): boolean {
  return machine === MACH_O;
}

function runsOn({ platform, machine }: Host, library: Library): boolean {
  if (isForMac(library)) return platform === undefined || platform === 'darwin';
  return platform !== 'darwin' && library.machine === (machine ?? library.machine);
}

function librariesIn(catalog: Catalog, directories: Place[]): Library[] {
  return directories.flatMap(({ base, path }) =>
    [...catalog.tree.list(path).keys()]
      .filter(isLibraryName)
      .flatMap((name) => catalog.at({ base, path: childPath(path, name) }) ?? []),
  );
}

export function describeAmbiguity({ soname, chosen, others }: Ambiguity): string {
  const rest = others.slice(0, 5).join(', ');
  return `several libraries are ${soname}: ${chosen} wins over ${rest}; "libraryPaths" can choose`;
}

function directoryPath(tree: TreeView, path: string): string {
  const runfilesPath = toRelativePath(path);
  if (runfilesPath !== undefined && tree.isDirectory(runfilesPath)) return runfilesPath;
  throw new LaunchError(
    'bad-settings',
    `"libraryPaths" names a directory that is not in the runfiles: ${tree.pathOf(path)}`,
    "start it with the repository's canonical name, and put the libraries into the binary's data",
  );
}
