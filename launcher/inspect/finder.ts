import { existsSync, readFileSync } from 'node:fs';
import { leadsToImplicitInit } from '../binary/implicit-inits.js';
import { sitePackagesOf } from '../plan/venv/merge.js';
import { HOOK, listsGivenInits } from '../start/venv/hook-files.js';
import { childOf, idOfLocation, type LaunchFiles, type Location } from './files.js';
import type { Inspected } from './inspect.js';

/** As Python's ModuleSpec. With no file, it is a part of a namespace. */
export interface Found {
  file?: Location;
  /** Where its submodules come from. */
  directories: Location[];
}

/** Python's path finder as a launch has it: this follows start/hook/namespaces.py step by step. */
export class Finder {
  readonly #aliases: Map<string, string>;
  /** In a copy of a tree, any empty `__init__.py` may be implicit, or a source file. */
  readonly #isUnsure: boolean;

  constructor(
    private readonly inspected: Inspected,
    private readonly files: LaunchFiles,
    private readonly suffixes: string[],
  ) {
    const { plan, tree, unpackedVenv } = inspected;
    this.#aliases = new Map(plan.aliases);
    const hook = `${unpackedVenv}/${sitePackagesOf(plan.libName)}/${HOOK}`;
    // An app of format 1 has another hook, which goes by the files' modes as the tree does.
    this.#isUnsure = unpackedVenv ? existsSync(hook) && !hasGivenInits(hook) : !tree.keepsSymlinks;
  }

  /** @param path sys.path for a top-level name, and otherwise the parent's directories. */
  find(path: Location[], name: string, isTop: boolean): Found | undefined {
    const specs = path.flatMap((entry) => {
      const plain = this.#findIn(entry, name, isTop);
      return plain && this.isImplicitInit(plain)
        ? this.#lookPast(plain, path, name, isTop)
        : (plain ?? []);
    });
    const everywhere = specs.flatMap(({ directories }) => directories);
    const found = specs.find(({ file }) => file);
    if (!found) return everywhere.length ? { directories: unique(everywhere) } : undefined;
    const isExtended = found.directories.length > 0 && this.isNamespaceShim(found);
    return isExtended
      ? { ...found, directories: unique([...found.directories, ...everywhere]) }
      : found;
  }

  /** The files in a directory that could be the module `stem`, the preferred one first. */
  filesOf(directory: Location, stem: string): Location[] {
    const all = this.suffixes.map((suffix) => childOf(directory, stem + suffix));
    return all.filter((file) => this.files.isFile(file));
  }

  isImplicitInit({ file, directories }: Found): boolean {
    if (!directories.length || file === undefined || typeof file === 'string') return false;
    const runfilesPath = this.files.runfilesPathOf(file) ?? '';
    if (!runfilesPath.endsWith('/__init__.py')) return false;
    if (this.#isUnsure) return this.files.stat(file)?.size === 0;
    return leadsToImplicitInit(this.inspected.tree, runfilesPath);
  }

  isNamespaceShim({ file }: Found): boolean {
    const start = file === undefined ? '' : this.files.readText(file).slice(0, 8192);
    return /extend_path|declare_namespace/.test(start);
  }

  #findIn(entry: Location, name: string, isTop: boolean): Found | undefined {
    const alias = isTop && idOfLocation(entry) === 'runfiles:' && this.#aliases.get(name);
    const directory = childOf(entry, alias || name);
    const [init] = this.filesOf(directory, '__init__');
    if (init) return { file: init, directories: [directory] };
    const [file] = alias ? [] : this.filesOf(entry, name);
    if (file) return { file, directories: [] };
    return this.files.isDirectory(directory) ? { directories: [directory] } : undefined;
  }

  #lookPast(blank: Found, path: Location[], name: string, isTop: boolean): Found {
    const own = blank.directories[0] as Location;
    let portions: Location[] = [];
    const ownAt = (): number => portions.map(idOfLocation).indexOf(idOfLocation(own));
    for (const entry of path) {
      let spec = this.#findIn(entry, name, isTop);
      if (spec && (!spec.file || this.isImplicitInit(spec))) {
        portions = unique([...portions, ...spec.directories]);
        const [beside] = spec.file && !this.#isUnsure ? this.filesOf(entry, name) : [];
        spec = beside ? { file: beside, directories: [] } : undefined;
      }
      if (!spec) continue;
      if (this.#isUnsure && ownAt() >= 0 && !this.isNamespaceShim(spec))
        return { ...blank, directories: portions.slice(ownAt()) };
      if (!spec.directories.length && !isTop) return spec;
      return { ...spec, directories: unique([...portions, ...spec.directories, own]) };
    }
    const isInWheel = portions.some((each) => typeof each !== 'string' && each.base === 'venv');
    if (isInWheel && (!this.#isUnsure || portions.length > 1)) return { directories: [own] };
    return { ...blank, directories: portions };
  }
}

function unique(locations: Location[]): Location[] {
  return [...new Map(locations.map((each) => [idOfLocation(each), each])).values()];
}

/** The hook of an older app has the list in a file of its own. */
function hasGivenInits(hook: string): boolean {
  return (
    existsSync(`${hook}/given.txt`) ||
    listsGivenInits(readFileSync(`${hook}/__init__.py`, 'latin1'))
  );
}
