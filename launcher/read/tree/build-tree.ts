import { decodeText } from '../../../runfiles/text.js';
import { isCode, isLibraryName, isWebFile, needsInit } from '../../base/file-names.js';
import { childKey, nameOf, parentKey, repositoryOf } from '../../base/keys.js';
import type { SharedObject } from '../native/shared-object.js';
import type { Facts, FileFacts, FolderSummary, StoredFolder } from './facts.js';
import type { Contents, Kind, Listing, TreeView } from './view.js';
import { PYCACHE, walk } from './walk.js';

export interface GivenFacts {
  facts: Facts;
  /** Whether all of its files are runfiles. Otherwise only those are that the build names. */
  isWhole: boolean;
}

interface Folder extends Omit<FolderSummary, 'fileCount'> {
  entries: Map<string, Folder | File>;
  /** The records of this folder in the facts, until something in it is asked for. */
  unread: (GivenFacts & { stored: StoredFolder })[];
  listing?: Listing;
}

interface File extends FileFacts {
  entries?: undefined;
  /** The label of the target whose facts these are. */
  owner?: string;
}

const NOTHING: Listing = new Map();

/**
 * The runfiles as a build action knows them: some by name, and the rest from the facts of wheels.
 * It reads only the folders that the planner looks into, so its work does not grow with a wheel.
 */
export class BuildTree implements TreeView {
  readonly keepsLinks = true;
  readonly #root = emptyFolder();

  /** @param given A target's dependencies come before it, and are the closer owners. */
  constructor(keys: Iterable<string>, given: GivenFacts[]) {
    for (const key of keys) addName(this.#root, key);
    for (const each of given) addRecord(this.#root, each, each.facts.root);
  }

  pathOf(key: string): string {
    return key;
  }

  ownerOf(key: string): string {
    const entry = this.#entryAt(key);
    if (!entry?.entries) return entry?.owner ?? repositoryOf(key);
    const [first] = this.list(key).keys();
    return first === undefined ? repositoryOf(key) : this.ownerOf(childKey(key, first));
  }

  list(key: string): Listing {
    const folder = this.#folderAt(key);
    if (!folder) return NOTHING;
    folder.listing ??= new Map(
      [...entriesOf(folder)]
        .filter(([name]) => name !== PYCACHE)
        .sort(([one], [other]) => (one < other ? -1 : 1))
        .map(([name, entry]) => [name, kindOf(entry)]),
    );
    return folder.listing;
  }

  kindOf(key: string): Kind | undefined {
    const entry = this.#entryAt(key);
    return entry && kindOf(entry);
  }

  isFolder(key: string): boolean {
    return this.kindOf(key) === 'folder';
  }

  identityOf(key: string): string {
    return key;
  }

  librariesBeneath(folder: string): string[] {
    const found: string[] = [];
    walk(this, folder, {
      folder: (key) => this.#folderAt(key)?.hasLibraries,
      file: (key, name) => {
        if (isLibraryName(name)) found.push(key);
      },
    });
    return found;
  }

  contentsOf(folder: string): Contents {
    return this.#folderAt(folder) ?? emptyFolder();
  }

  isMadeUp(): boolean {
    return false;
  }

  madeUpBeneath(top: string): string[] {
    const found: string[] = [];
    walk(this, top, {
      folder: (key) => {
        const folder = this.#folderAt(key);
        if (!folder?.lacksInit) return false;
        const hasInit = this.list(key).has('__init__.py') || this.list(key).has('__init__.pyc');
        if (folder.hasModules && !hasInit) found.push(`${key}/__init__.py`);
        return true;
      },
    });
    return found;
  }

  countFilesBeneath(top: string): number {
    let count = 0;
    walk(this, top, {
      folder: (key) => {
        const folder = this.#folderAt(key);
        const [only, ...others] = folder?.unread ?? [];
        const isCounted = only?.isWhole && !others.length && !folder?.entries.size;
        if (isCounted) count += only.stored.fileCount;
        return !isCounted;
      },
      file: () => void count++,
    });
    return count;
  }

  sizeOf(key: string): number | undefined {
    return this.#fileAt(key)?.size;
  }

  readText(key: string): string | undefined {
    const bytes = this.#read(key);
    return bytes && decodeText(bytes);
  }

  peekText(key: string): string | undefined {
    return this.readText(key);
  }

  readIfStartsWith(key: string, start: RegExp): Buffer | undefined {
    return start.test(this.#fileAt(key)?.content ?? '') ? this.#read(key) : undefined;
  }

  haveSameBytes(first: string, second: string): boolean {
    const digest = this.#fileAt(first)?.digest;
    return digest !== undefined && digest === this.#fileAt(second)?.digest;
  }

  sharedObject(key: string): SharedObject | undefined {
    return this.#fileAt(key)?.object;
  }

  isModule(key: string): boolean {
    return this.#fileAt(key)?.isModule === true;
  }

  #read(key: string): Buffer | undefined {
    const content = this.#fileAt(key)?.content;
    return content === undefined ? undefined : Buffer.from(content, 'latin1');
  }

  #fileAt(key: string): File | undefined {
    const entry = this.#entryAt(key);
    return entry?.entries ? undefined : entry;
  }

  #folderAt(key: string): Folder | undefined {
    const entry = this.#entryAt(key);
    return entry?.entries ? entry : undefined;
  }

  #entryAt(key: string): Folder | File | undefined {
    if (!key) return this.#root;
    const parent = this.#folderAt(parentKey(key));
    return parent && entriesOf(parent).get(nameOf(key));
  }
}

function emptyFolder(): Folder {
  return {
    entries: new Map(),
    unread: [],
    hasLibraries: false,
    hasModules: false,
    hasCode: false,
    hasWebFiles: false,
    lacksInit: false,
  };
}

function kindOf(entry: Folder | File): Kind {
  return entry.entries ? 'folder' : 'file';
}

function subfolderOf(parent: Folder, name: string): Folder {
  const present = parent.entries.get(name);
  const folder = present?.entries ? present : emptyFolder();
  parent.entries.set(name, folder);
  return folder;
}

function addName(root: Folder, key: string): void {
  const names = key.split('/');
  const fileName = names.pop() ?? '';
  const [isModule, hasCode, hasWebFiles] = [needsInit, isCode, isWebFile].map((is) => is(fileName));
  let folder = root;
  for (const name of names) {
    folder = subfolderOf(folder, name);
    // The file may turn out to be a folder with anything in it, so a search has to look.
    folder.hasLibraries = folder.lacksInit = true;
    if (isModule) folder.hasModules = true;
    if (hasCode) folder.hasCode = true;
    if (hasWebFiles) folder.hasWebFiles = true;
  }
  if (!folder.entries.has(fileName)) folder.entries.set(fileName, {});
}

function addRecord(folder: Folder, given: GivenFacts, stored: StoredFolder): void {
  folder.unread.push({ ...given, stored });
  folder.hasLibraries ||= stored.hasLibraries;
  folder.hasModules ||= stored.hasModules;
  folder.hasCode ||= stored.hasCode;
  folder.hasWebFiles ||= stored.hasWebFiles;
  folder.lacksInit ||= stored.lacksInit;
}

function entriesOf(folder: Folder): Folder['entries'] {
  const { entries } = folder;
  for (const { facts, isWhole, stored } of folder.unread.splice(0)) {
    const record = facts.read(stored);
    for (const [name, file] of record.files) {
      if (isWhole && !entries.has(name)) entries.set(name, {});
      learn(entries.get(name), { ...file, owner: facts.label });
      // rules_python may ship NAME.pyc in place of the NAME.py that was read.
      if (name.endsWith('.py'))
        learn(entries.get(`${name}c`), { digest: file.digest, owner: facts.label });
    }
    for (const [name, inner] of record.folders) {
      const present = entries.get(name);
      const isInnerWhole = isWhole || (inner.isOneRunfile && present !== undefined);
      if (isInnerWhole || present?.entries)
        addRecord(subfolderOf(folder, name), { facts, isWhole: isInnerWhole }, inner);
    }
  }
  return entries;
}

function learn(entry: Folder | File | undefined, facts: File): void {
  if (entry && !entry.entries && entry.owner === undefined) Object.assign(entry, facts);
}
