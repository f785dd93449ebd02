import { parentKey } from '../../base/keys.js';
import { C_RUNTIME, type Host } from '../../read/native/host.js';
import type { Place } from '../venv/place.js';
import type { Catalog, Library } from './catalog.js';

/** An extension module, or one of the libraries that loading it brings in. */
export interface Loaded {
  name: string;
  via: 'import' | 'rpath' | 'runpath' | 'libraryPaths' | 'inferred' | 'system' | 'missing';
  library?: Library;
  /** For `system`, where known. */
  systemPath?: string;
  needs: Loaded[];
}

export interface Ambiguity {
  soname: string;
  chosen: string;
  others: string[];
}

type Resolution = Omit<Loaded, 'name' | 'needs'>;

/** Searches as ld.so(8) does, and then, for what would be missing, in all of the runfiles. */
export class Resolver {
  readonly ambiguities: Ambiguity[] = [];
  readonly #fallbacks = new Map<string, Resolution>();
  readonly #folders = new Map<Library, (Place | string)[]>();

  constructor(
    private readonly catalog: Catalog,
    private readonly host: Host,
    private readonly declared: Place[],
  ) {}

  /** Breadth first, as the loader goes. A library appears only where it is first needed. */
  load(extension: Library): Loaded {
    const root: Loaded = { name: extension.key, via: 'import', library: extension, needs: [] };
    const seen = new Set([extension.soname]);
    const queue = [{ node: root, chain: [extension] }];
    for (const { node, chain } of queue) {
      for (const name of node.library?.needed ?? []) {
        if (seen.has(name)) continue;
        const need: Loaded = { name, ...this.#resolve(name, chain), needs: [] };
        node.needs.push(need);
        seen.add(name).add(need.library?.soname);
        if (need.library) queue.push({ node: need, chain: [need.library, ...chain] });
      }
    }
    return root;
  }

  /** @param chain The library that needs `name`, then those that brought it in. */
  #resolve(name: string, chain: Library[]): Resolution {
    const needer = chain[0] as Library;
    const { machine } = needer;
    if (C_RUNTIME.test(name)) return { via: 'system' };
    if (name.includes('/')) return this.#fromHost(name, machine) ?? { via: 'missing' };
    const search = (via: Loaded['via'], folders: (Place | string)[]): Resolution | undefined => {
      for (const folder of folders) {
        const library =
          typeof folder === 'string' ? undefined : this.catalog.inFolder(folder, name, machine);
        if (library) return { via, library };
        const system = typeof folder === 'string' && this.#fromHost(`${folder}/${name}`, machine);
        if (system) return system;
      }
      return undefined;
    };
    const inherited = needer.runpath ? [] : chain.filter((each) => !each.runpath);
    return (
      search(
        'rpath',
        inherited.flatMap((each) => this.#foldersOf(each)),
      ) ??
      search('libraryPaths', this.declared) ??
      search('runpath', needer.runpath ? this.#foldersOf(needer) : []) ??
      this.#fallBack(name, needer)
    );
  }

  #foldersOf(library: Library): (Place | string)[] {
    const folders =
      this.#folders.get(library) ??
      (library.runpath ?? library.rpath).flatMap((entry) =>
        entry.startsWith('/') ? entry : (this.catalog.originFolder(library, entry) ?? []),
      );
    this.#folders.set(library, folders);
    return folders;
  }

  #fromHost(name: string, machine: string): Resolution | undefined {
    const systemPath = this.host.find(name, machine);
    return systemPath ? { via: 'system', systemPath } : undefined;
  }

  // A process has one search path, so the first answer for a soname is the answer for all.
  #fallBack(name: string, needer: Library): Resolution {
    const id = `${needer.machine}:${name}`;
    // A second libpython must never be loaded beside the interpreter's own.
    const isRunfilesFirst = this.host.prefersRunfiles && !name.startsWith('libpython');
    const resolution = this.#fallbacks.get(id) ??
      (isRunfilesFirst ? this.#infer(name, needer) : undefined) ??
      this.#fromHost(name, needer.machine) ??
      (this.host.prefersRunfiles ? undefined : this.#infer(name, needer)) ?? { via: 'missing' };
    this.#fallbacks.set(id, resolution);
    return resolution;
  }

  #infer(soname: string, needer: Library): Resolution | undefined {
    const closeness = ({ key }: Library): number => sharedDepth(parentKey(key), needer.key);
    const [library, ...rest] = this.catalog
      .candidates(soname, needer.machine)
      .sort((one, other) => closeness(other) - closeness(one));
    if (!library) return undefined;
    const others = rest
      .map(({ key }) => key)
      .filter((key) => !this.catalog.tree.haveSameBytes(library.key, key));
    if (others.length) this.ambiguities.push({ soname, chosen: library.key, others });
    return { via: 'inferred', library };
  }
}

/** Everything beneath some nodes, in the order of loading. */
export function inLoadOrder(roots: Loaded[]): Loaded[] {
  return roots.flatMap((root) => {
    const nodes = [root];
    for (const node of nodes) nodes.push(...node.needs);
    return nodes;
  });
}

function sharedDepth(first: string, second: string): number {
  const [one, other] = [first.split('/'), second.split('/')];
  const differing = one.findIndex((name, index) => name !== other[index]);
  return differing < 0 ? one.length : differing;
}
