import { isLibraryName } from '../../base/file-names.js';
import { appendTo } from '../../base/groups.js';
import { childPath, nameOf, parentPath } from '../../base/relative-paths.js';
import { C_RUNTIME, EXPECTED_OF_SYSTEM } from '../../read/native/host.js';
import { GATHERED, idOf, type Place } from '../venv/place.js';
import type { Catalog } from './catalog.js';
import { inLoadOrder, type Loaded } from './loaded.js';

/** Past this many directories, the environment grows too large and every program's start too slow. */
const MAX_DIRECTORIES = 32;

export interface SearchPath {
  searchPath: Place[];
  /** Those of its directories that only Python itself may search, and no program that it starts. */
  unexported: Place[];
  /** The symlinks in GATHERED_DIRECTORY, by name. */
  gathered: Map<string, Place>;
  /** The sonames for which a directory is there, by `idOf` the directory. A declared one has none. */
  supplies: Map<string, string[]>;
}

/** Puts the declared directories first, then those of the inferred libraries in link order. */
export function buildSearchPath(
  catalog: Catalog,
  declared: Place[],
  extensions: Loaded[],
): SearchPath {
  const loaded = inLoadOrder(extensions);
  const directories = new Map<string, Place>();
  const gathered = new Map<string, Place>();
  const add = (directory: Place): unknown => directories.set(idOf(directory), directory);
  const gather = (name: string, place: Place): void => {
    add(GATHERED);
    if (!gathered.has(name)) gathered.set(name, place);
  };
  // A gathered library has a new $ORIGIN, so what its rpath led to has to come along.
  const gatherClosure = (node: Loaded): void => {
    for (const { name, library } of inLoadOrder([node])) if (library) gather(name, library.place);
  };

  if (
    declared.length <= MAX_DIRECTORIES &&
    declared.every((directory) => fitsInPath(catalog, directory))
  ) {
    declared.forEach(add);
  } else {
    for (const { base, path } of declared) {
      for (const name of [...catalog.tree.list(path).keys()].filter(isLibraryName)) {
        gather(name, { base, path: childPath(path, name) });
      }
    }
    loaded.filter(({ via }) => via === 'libraryPaths').forEach(gatherClosure);
  }

  const inferred = loaded.flatMap((node) => {
    const place = node.via === 'inferred' ? node.library?.place : undefined;
    return place
      ? { node, place, directory: { base: place.base, path: parentPath(place.path) } }
      : [];
  });
  const isDeclared = new Set(directories.keys());
  const supplies = new Map<string, string[]>();
  const tooMany = new Set(inferred.map(({ directory }) => idOf(directory))).size > MAX_DIRECTORIES;
  const isHarmless = harmlessDirectories(catalog, inferred.length ? loaded : []);
  for (const { node, place, directory } of inferred) {
    const isUsable = !tooMany && nameOf(place.path) === node.name && fitsInPath(catalog, directory);
    const neighbours = catalog.tree.list(parentPath(node.library?.runfilesPath ?? '')).keys();
    const isDirect =
      isUsable && (directories.has(idOf(directory)) || isHarmless(directory, neighbours));
    if (isDirect) add(directory);
    else gatherClosure(node);
    const id = idOf(isDirect ? directory : GATHERED);
    if (!isDeclared.has(id) && !supplies.get(id)?.includes(node.name))
      appendTo(supplies, id, node.name);
  }
  const searchPath = [...directories.values()];
  // A venv gives its wheels' libraries to no other program. The build's own may be meant for
  // programs in `data` too, unless they come with others, which could displace the system's.
  const unexported = searchPath.filter((directory) => {
    const sonames = supplies.get(idOf(directory));
    if (!sonames) return false;
    if (directory !== GATHERED)
      return directory.base === 'venv' || bringsOthers(catalog.tree.list(directory.path), sonames);
    const hasWheelLibrary = [...gathered.values()].some(({ base }) => base === 'venv');
    return hasWheelLibrary || bringsOthers(gathered, sonames);
  });
  return { searchPath, unexported, gathered, supplies };
}

/**
 * Gives the venv's directories that rpaths lead to, unless they cannot all go on the library path.
 * @param libraries All that the venv has.
 */
export function chooseRpathSubstitutes(
  catalog: Catalog,
  paths: string[],
  libraries: Place[],
  extensions: Loaded[],
): Place[] | undefined {
  const isHarmless = harmlessDirectories(catalog, paths.length ? inLoadOrder(extensions) : []);
  const isUsable = (directory: Place): boolean => {
    const inDirectory = libraries.filter(({ path }) => parentPath(path) === directory.path);
    const names = inDirectory.map(({ path }) => nameOf(path));
    const hidesSystem = names.some((name) => EXPECTED_OF_SYSTEM.test(name));
    return !hidesSystem && fitsInPath(catalog, directory) && isHarmless(directory, names);
  };
  const directories = paths.map((path): Place => ({ base: 'venv', path }));
  return directories.length <= MAX_DIRECTORIES && directories.every(isUsable)
    ? directories
    : undefined;
}

function bringsOthers(files: ReadonlyMap<string, unknown>, sonames: string[]): boolean {
  return [...files.keys()].some(
    (name) => name.startsWith('lib') && isLibraryName(name) && !sonames.includes(name),
  );
}

/** The loader splits at `:` and `;` and expands a few variables, with no way to escape them. */
function fitsInPath({ tree }: Catalog, { base, path }: Place): boolean {
  return !/[:;]|\$\{?(ORIGIN|LIB|PLATFORM)\b/.test(base === 'venv' ? path : tree.pathOf(path));
}

/** A directory does harm if one of its files would displace a library that is found elsewhere. */
function harmlessDirectories(
  catalog: Catalog,
  loaded: Loaded[],
): (directory: Place, names: Iterable<string>) => boolean {
  const { tree } = catalog;
  const displaceable = new Map<string, Loaded[]>();
  for (const node of loaded) {
    if (['runpath', 'inferred', 'system'].includes(node.via))
      appendTo(displaceable, node.name, node);
  }
  return ({ base, path }, names) =>
    [...names].every((name) => {
      const runfilesPath = catalog.runfilesPathOf({ base, path: childPath(path, name) });
      if (runfilesPath === undefined) return true;
      const isSame = ({ library }: Loaded): boolean =>
        library !== undefined &&
        (library.runfilesPath === runfilesPath ||
          tree.haveSameBytes(library.runfilesPath, runfilesPath));
      return !C_RUNTIME.test(name) && (displaceable.get(name) ?? []).every(isSame);
    });
}
