import { decodeText } from '../../../runfiles/text.js';
import { childKey, nameOf, parentKey, repositoryOf } from '../../base/keys.js';
import type { SharedObject } from '../native/elf.js';
import type { Facts, FileFacts } from './facts.js';
import type { Kind, Listing, TreeView } from './view.js';

type OwnedFacts = FileFacts & { owner: string };

const NOTHING: Listing = new Map();
/** Bazel gives an `__init__.py` to every folder above such a file. */
const NEEDS_INIT = /\.(py|pyc|so)$/;

/** The runfiles as a build action knows them: every name, and the facts of wheels and libraries. */
export class BuildTree implements TreeView {
  readonly keepsLinks = true;
  readonly #folders = new Map<string, Map<string, Kind>>([['', new Map()]]);
  readonly #sorted = new Set<string>();
  readonly #files = new Map<string, OwnedFacts>();

  constructor(keys: Iterable<string>, allFacts: Iterable<Facts>) {
    for (const key of keys) this.#add(key, 'file');
    for (const { label, files, folders, names = [] } of allFacts) {
      const present = folders.filter((key) => this.kindOf(key));
      for (const key of present) this.#add(key, 'folder');
      for (const key of present.length ? [...names, ...Object.keys(files)] : [])
        if (present.some((folder) => key.startsWith(`${folder}/`))) this.#add(key, 'file');
      // A target's dependencies come before it, and are the closer owners.
      for (const [key, facts] of Object.entries(files))
        if (!this.#files.has(key)) this.#files.set(key, Object.assign(facts, { owner: label }));
    }
  }

  pathOf(key: string): string {
    return key;
  }

  ownerOf(key: string): string {
    const [first] = this.isFolder(key) ? this.search(key, () => true) : [key];
    return this.#factsOf(first ?? key)?.owner ?? repositoryOf(key);
  }

  list(key: string): Listing {
    const listing = this.#folders.get(key);
    if (!listing || this.#sorted.has(key)) return listing ?? NOTHING;
    const sorted = new Map([...listing].sort(([one], [other]) => (one < other ? -1 : 1)));
    sorted.delete('__pycache__');
    this.#sorted.add(key);
    this.#folders.set(key, sorted);
    return sorted;
  }

  kindOf(key: string): Kind | undefined {
    return key ? this.#folders.get(parentKey(key))?.get(nameOf(key)) : 'folder';
  }

  isFolder(key: string): boolean {
    return this.#folders.has(key);
  }

  identityOf(key: string): string {
    return key;
  }

  search(folder: string, accepts: (name: string) => boolean): string[] {
    return [...this.list(folder)].flatMap(([name, kind]) => {
      const key = childKey(folder, name);
      return kind === 'folder' ? this.search(key, accepts) : accepts(name) ? [key] : [];
    });
  }

  isMadeUp(): boolean {
    return false;
  }

  madeUpBeneath(folder: string): string[] {
    const folders = new Set<string>();
    for (const key of this.search(folder, (name) => NEEDS_INIT.test(name))) {
      for (let above = parentKey(key); above.length >= folder.length; above = parentKey(above)) {
        if (folders.has(above)) break;
        folders.add(above);
      }
    }
    return [...folders]
      .map((each) => `${each}/__init__.py`)
      .filter((key) => !this.kindOf(key) && !this.kindOf(`${key}c`));
  }

  sizeOf(key: string): number | undefined {
    return this.#files.get(key)?.size;
  }

  readText(key: string): string | undefined {
    const bytes = this.#read(key);
    return bytes && decodeText(bytes);
  }

  peekText(key: string): string | undefined {
    return this.readText(key);
  }

  readIfStartsWith(key: string, start: RegExp): Buffer | undefined {
    return start.test(this.#files.get(key)?.content ?? '') ? this.#read(key) : undefined;
  }

  haveSameBytes(first: string, second: string): boolean {
    const digest = this.#factsOf(first)?.digest;
    return digest !== undefined && digest === this.#factsOf(second)?.digest;
  }

  sharedObject(key: string): SharedObject | undefined {
    return this.#files.get(key)?.object;
  }

  isModule(key: string): boolean {
    return this.#files.get(key)?.isModule === true;
  }

  /** rules_python may ship `NAME.pyc` in place of the `NAME.py` that was read. */
  #factsOf(key: string): OwnedFacts | undefined {
    return this.#files.get(key) ?? this.#files.get(key.replace(/\.pyc$/, '.py'));
  }

  #read(key: string): Buffer | undefined {
    const content = this.kindOf(key) ? this.#files.get(key)?.content : undefined;
    return content === undefined ? undefined : Buffer.from(content, 'latin1');
  }

  #add(key: string, kind: Kind): void {
    if (this.#folders.has(key)) return;
    const parent = parentKey(key);
    this.#add(parent, 'folder');
    this.#folders.get(parent)?.set(nameOf(key), kind);
    if (kind === 'folder') this.#folders.set(key, new Map());
  }
}
