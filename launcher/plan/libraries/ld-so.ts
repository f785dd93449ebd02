import { C_RUNTIME, type Host } from '../../read/native/host.js';
import type { Place } from '../venv/place.js';
import type { Catalog, Library } from './catalog.js';
import {
  chooseNearest,
  type Ambiguity,
  type Loaded,
  type Resolution,
  type Resolver,
} from './loaded.js';

/** Searches as ld.so(8) does, and then, for what would be missing, in all of the runfiles. */
export class LdSo implements Resolver {
  readonly ambiguities: Ambiguity[] = [];
  readonly #fallbacks = new Map<string, Resolution>();
  readonly #directories = new Map<Library, (Place | string)[]>();

  constructor(
    private readonly catalog: Catalog,
    private readonly host: Host,
    private readonly declared: Place[],
  ) {}

  resolve(name: string, chain: Library[]): Resolution {
    const needer = chain[0] as Library;
    const { machine } = needer;
    if (C_RUNTIME.test(name)) return { via: 'system' };
    if (name.includes('/')) return this.#fromHost(name, machine) ?? { via: 'missing' };
    const search = (
      via: Loaded['via'],
      directories: (Place | string)[],
    ): Resolution | undefined => {
      for (const directory of directories) {
        const library =
          typeof directory === 'string'
            ? undefined
            : this.catalog.inDirectory(directory, name, machine);
        if (library) return { via, library };
        const system =
          typeof directory === 'string' && this.#fromHost(`${directory}/${name}`, machine);
        if (system) return system;
      }
      return undefined;
    };
    const inherited = needer.runpath ? [] : chain.filter((each) => !each.runpath);
    return (
      search(
        'rpath',
        inherited.flatMap((each) => this.#directoriesOf(each)),
      ) ??
      search('libraryPaths', this.declared) ??
      search('runpath', needer.runpath ? this.#directoriesOf(needer) : []) ??
      this.#fallBack(name, needer)
    );
  }

  #directoriesOf(library: Library): (Place | string)[] {
    const directories =
      this.#directories.get(library) ??
      (library.runpath ?? library.rpath).flatMap((entry) =>
        entry.startsWith('/') ? entry : (this.catalog.originDirectory(library, entry) ?? []),
      );
    this.#directories.set(library, directories);
    return directories;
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
    const candidates = this.catalog.candidates(soname, needer.machine);
    return chooseNearest(this.catalog.tree, { soname, needer }, candidates, this.ambiguities);
  }
}
