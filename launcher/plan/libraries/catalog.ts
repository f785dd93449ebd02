import { appendTo } from '../../base/groups.js';
import { childPath, isWithin, nameOf, parentPath } from '../../base/relative-paths.js';
import type { SharedObject } from '../../read/native/shared-object.js';
import type { TreeView } from '../../read/tree/view.js';
import { runfileAt, type Layout } from '../venv/merge.js';
import { idOf, type Place } from '../venv/place.js';
import { resolveOrigin } from './rpaths.js';

export interface Library extends SharedObject {
  runfilesPath: string;
  place: Place;
}

/** Reads libraries on demand, each once, by the path at which the loader will meet them. */
export class Catalog {
  readonly #byPlace = new Map<string, Library | undefined>();
  #byName?: Map<string, Place[]>;
  #bySoname?: Map<string, Place[]>;

  /** @param listAll Gives every library's place, and is called only if needed. */
  constructor(
    readonly tree: TreeView,
    private readonly layout: Layout,
    private readonly listAll: () => Place[],
  ) {}

  /** The runfile at a place, whether a library or not. */
  runfilesPathOf(place: Place): string | undefined {
    const runfilesPath = place.base === 'venv' ? runfileAt(this.layout, place.path) : place.path;
    return runfilesPath !== undefined && this.tree.kindOf(runfilesPath) ? runfilesPath : undefined;
  }

  at(place: Place): Library | undefined {
    const id = idOf(place);
    if (!this.#byPlace.has(id)) {
      const runfilesPath = this.runfilesPathOf(place);
      const object = runfilesPath === undefined ? undefined : this.tree.sharedObject(runfilesPath);
      this.#byPlace.set(
        id,
        object && runfilesPath !== undefined ? { ...object, runfilesPath, place } : undefined,
      );
    }
    return this.#byPlace.get(id);
  }

  inDirectory(directory: Place, name: string, machine: string): Library | undefined {
    const library = this.at({ base: directory.base, path: childPath(directory.path, name) });
    return library?.machine === machine ? library : undefined;
  }

  /** The directory that an `$ORIGIN` entry of a library's rpath means, if it is one of ours. */
  originDirectory(
    { runfilesPath, place }: Pick<Library, 'runfilesPath' | 'place'>,
    entry: string,
  ): Place | undefined {
    const path = resolveOrigin(place.path, entry);
    if (path === undefined) return undefined;
    // The kernel leaves a symlinked directory by its real parent.
    for (let left = parentPath(place.path); !isWithin(path, left); left = parentPath(left)) {
      if (place.base === 'runfiles' && this.tree.kindOf(left) === 'symlink') return undefined;
      const node = place.base === 'venv' ? this.layout.get(left) : undefined;
      if (node?.kind === 'symlink' && !node.implicitInits && !node.needsTreeFor)
        return this.originDirectory(
          { runfilesPath, place: { base: 'runfiles', path: runfilesPath } },
          entry,
        );
    }
    return { base: place.base, path };
  }

  /** The libraries with this file name, or failing that with this soname. */
  candidates(soname: string, machine: string): Library[] {
    const usable = (places: Place[] = []): Library[] =>
      places.flatMap((place) => this.at(place) ?? []).filter((each) => each.machine === machine);
    this.#byName ??= groupBy(this.listAll(), (place) => nameOf(place.path));
    const named = usable(this.#byName.get(soname));
    if (named.length) return named;
    this.#bySoname ??= groupBy(
      [...this.#byName.values()].flat(),
      (place) => this.at(place)?.soname,
    );
    return usable(this.#bySoname.get(soname));
  }

  /** Gives the library if Python could import it. */
  asExtension(place: Place): Library | undefined {
    const [, module, tag] = /^([^.-]+)(\.[^.]+)?\.so$/.exec(nameOf(place.path)) ?? [];
    const library = module ? this.at(place) : undefined;
    if (!library || tag || !module?.startsWith('lib')) return library;
    // Nearly everything called libNAME.so is a plain library.
    return this.tree.isModule(library.runfilesPath, module) ? library : undefined;
  }
}

function groupBy(
  places: Place[],
  nameFor: (place: Place) => string | undefined,
): Map<string, Place[]> {
  const groups = new Map<string, Place[]>();
  for (const place of places) appendTo(groups, nameFor(place) ?? '', place);
  return groups;
}
