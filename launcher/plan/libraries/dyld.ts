import { nameOf } from '../../base/relative-paths.js';
import type { Host } from '../../read/native/host.js';
import { MACH_O } from '../../read/native/mach-o.js';
import type { Place } from '../venv/place.js';
import type { Catalog, Library } from './catalog.js';
import {
  chooseNearest,
  inLoadOrder,
  type Ambiguity,
  type Loaded,
  type Resolution,
  type Resolver,
} from './loaded.js';
import { besideLibrary } from './rpaths.js';

/** macOS keeps these in its shared cache, and has no file for them. */
const OF_SYSTEM = /^\/(usr\/lib|System)\//;
/** The interpreter has these, or finds them through its own rpath. */
const OF_INTERPRETER = /^@executable_path\/|\/(Python3?|lib(python3.*|c\+\+\.1|z\.1)\.dylib)$/;
/**
 * A library that looks into Homebrew's or MacPorts' directories expects the user to install there.
 */
const PACKAGE_MANAGERS = /^\/(opt\/(homebrew|local)|usr\/local)\//;
const [RPATH, LOADER_PATH] = ['@rpath', '@loader_path'];

/** A path that a library's name may stand for, and the library whose `@loader_path` it means. */
interface Attempt {
  path: string;
  loader: Library;
}

/**
 * Searches as dyld(1) does. That takes `@loader_path` from the real file, so it does not see how
 * the venv joins two wheels. What it would miss is inferred, and goes on the fallback path.
 */
export class Dyld implements Resolver {
  readonly ambiguities: Ambiguity[] = [];
  readonly #byName = new Map<string, Resolution | undefined>();

  constructor(
    private readonly catalog: Catalog,
    private readonly host: Host,
    private readonly declared: Place[],
    private readonly isOfWheel: (runfilesPath: string) => boolean,
  ) {}

  resolve(name: string, chain: Library[]): Resolution {
    if (OF_SYSTEM.test(name)) return { via: 'system' };
    const attempts = attemptsFor(name, chain);
    // dyld looks for a framework only on paths of its own.
    const leaf = name.includes('.framework/') ? undefined : nameOf(name);
    return (
      (leaf ? this.#fromDeclared(leaf) : undefined) ??
      firstOf(attempts, (attempt) => this.#asDyldDoes(attempt)) ??
      (OF_INTERPRETER.test(name) ? { via: 'system' } : undefined) ??
      (leaf ? this.#infer(leaf, attempts, chain[0] as Library) : undefined) ??
      this.#fromEarlierImport(name, attempts) ?? { via: 'missing' }
    );
  }

  #fromDeclared(leaf: string): Resolution | undefined {
    const library = firstOf(this.declared, (directory) =>
      this.catalog.inDirectory(directory, leaf, MACH_O),
    );
    return library && { via: 'libraryPaths', library };
  }

  #asDyldDoes({ path, loader }: Attempt): Resolution | undefined {
    if (path.startsWith('/')) {
      const systemPath = this.host.find(path, MACH_O);
      return systemPath ? { via: 'system', systemPath } : undefined;
    }
    const real = besideLoader(path, { base: 'runfiles', path: loader.runfilesPath });
    const runfilesPath = real && this.catalog.runfilesPathOf(real);
    if (!real || !runfilesPath) return undefined;
    // Its place in the venv says where its own rpaths are meant to lead.
    const seen = besideLoader(path, loader.place);
    const place = seen && this.catalog.runfilesPathOf(seen) === runfilesPath ? seen : real;
    return { via: 'rpath', library: this.catalog.at(place) };
  }

  /** No wheel is searched by name, or xgboost would get the libomp of torch. */
  #infer(leaf: string, attempts: Attempt[], needer: Library): Resolution | undefined {
    const asInVenv = firstOf(attempts, ({ path, loader }) => {
      const place = besideLoader(path, loader.place);
      return place && this.catalog.at(place);
    });
    if (asInVenv) return { via: 'inferred', library: asInVenv };
    if (!this.#byName.has(leaf)) {
      const { tree } = this.catalog;
      const own = this.catalog
        .candidates(leaf, MACH_O)
        .filter(({ runfilesPath }) => !this.isOfWheel(runfilesPath));
      this.#byName.set(leaf, chooseNearest(tree, { soname: leaf, needer }, own, this.ambiguities));
    }
    return this.#byName.get(leaf);
  }

  /** dyld knows a loaded library by its install name, which is how torchvision finds torch's. */
  #fromEarlierImport(name: string, attempts: Attempt[]): Resolution | undefined {
    if (attempts.some(({ path }) => PACKAGE_MANAGERS.test(path))) return undefined;
    const candidates = this.catalog.candidates(nameOf(name), MACH_O);
    const library = candidates.find(({ soname }) => soname === name);
    return library && { via: 'loaded', library };
  }
}

/** The symlinks for the fallback path, by the name under which dyld looks there. */
export function gatherInferred(extensions: Loaded[]): Map<string, Place> {
  const gathered = new Map<string, Place>();
  for (const { name, via, library } of inLoadOrder(extensions)) {
    const leaf = nameOf(name);
    if (via === 'inferred' && library && !gathered.has(leaf)) gathered.set(leaf, library.place);
  }
  return gathered;
}

function attemptsFor(name: string, chain: Library[]): Attempt[] {
  if (!name.startsWith(`${RPATH}/`)) return [{ path: name, loader: chain[0] as Library }];
  const rest = name.slice(RPATH.length);
  return chain.flatMap((loader) => loader.rpath.map((entry) => ({ path: entry + rest, loader })));
}

function besideLoader(path: string, loader: Place): Place | undefined {
  if (!path.startsWith(`${LOADER_PATH}/`)) return undefined;
  const runfilesPath = besideLibrary(loader.path, path.slice(LOADER_PATH.length));
  return runfilesPath === undefined ? undefined : { base: loader.base, path: runfilesPath };
}

function firstOf<T, R>(items: T[], find: (item: T) => R | undefined): R | undefined {
  for (const item of items) {
    const found = find(item);
    if (found) return found;
  }
  return undefined;
}
