import { decodeText } from '../../../runfiles/text.js';
import { isCode, isLibraryName, isWebFile, needsInit } from '../../base/file-names.js';
import { childKey, nameOf, parentKey, repositoryOf } from '../../base/keys.js';
import type { SharedObject } from '../native/shared-object.js';
import type { Facts, FileFacts, DirectorySummary, StoredDirectory } from './facts.js';
import type { Contents, Kind, Listing, TreeView } from './view.js';
import { PYCACHE, walk } from './walk.js';

export interface GivenFacts {
  facts: Facts;
  /** Whether all of its files are runfiles. Otherwise only those are that the build names. */
  isWhole: boolean;
}

interface Directory extends Omit<DirectorySummary, 'fileCount'> {
  entries: Map<string, Directory | File>;
  /** The records of this directory in the facts, until something in it is asked for. */
  unread: (GivenFacts & { stored: StoredDirectory })[];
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
 * It reads only the directories that the planner looks into, so its work does not grow with a
 * wheel.
 */
export class BuildTree implements TreeView {
  readonly keepsLinks = true;
  readonly #root = emptyDirectory();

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
    const directory = this.#directoryAt(key);
    if (!directory) return NOTHING;
    directory.listing ??= new Map(
      [...entriesOf(directory)]
        .filter(([name]) => name !== PYCACHE)
        .sort(([one], [other]) => (one < other ? -1 : 1))
        .map(([name, entry]) => [name, kindOf(entry)]),
    );
    return directory.listing;
  }

  kindOf(key: string): Kind | undefined {
    const entry = this.#entryAt(key);
    return entry && kindOf(entry);
  }

  isDirectory(key: string): boolean {
    return this.kindOf(key) === 'directory';
  }

  identityOf(key: string): string {
    return key;
  }

  librariesBeneath(directory: string): string[] {
    const found: string[] = [];
    walk(this, directory, {
      directory: (key) => this.#directoryAt(key)?.hasLibraries,
      file: (key, name) => {
        if (isLibraryName(name)) found.push(key);
      },
    });
    return found;
  }

  contentsOf(directory: string): Contents {
    return this.#directoryAt(directory) ?? emptyDirectory();
  }

  isMadeUp(): boolean {
    return false;
  }

  madeUpBeneath(top: string): string[] {
    const found: string[] = [];
    walk(this, top, {
      directory: (key) => {
        const directory = this.#directoryAt(key);
        if (!directory?.lacksInit) return false;
        const hasInit = this.list(key).has('__init__.py') || this.list(key).has('__init__.pyc');
        if (directory.hasModules && !hasInit) found.push(`${key}/__init__.py`);
        return true;
      },
    });
    return found;
  }

  countFilesBeneath(top: string): number {
    let count = 0;
    walk(this, top, {
      directory: (key) => {
        const directory = this.#directoryAt(key);
        const [only, ...others] = directory?.unread ?? [];
        const isCounted = only?.isWhole && !others.length && !directory?.entries.size;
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

  #directoryAt(key: string): Directory | undefined {
    const entry = this.#entryAt(key);
    return entry?.entries ? entry : undefined;
  }

  #entryAt(key: string): Directory | File | undefined {
    if (!key) return this.#root;
    const parent = this.#directoryAt(parentKey(key));
    return parent && entriesOf(parent).get(nameOf(key));
  }
}

function emptyDirectory(): Directory {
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

function kindOf(entry: Directory | File): Kind {
  return entry.entries ? 'directory' : 'file';
}

function subdirectoryOf(parent: Directory, name: string): Directory {
  const present = parent.entries.get(name);
  const directory = present?.entries ? present : emptyDirectory();
  parent.entries.set(name, directory);
  return directory;
}

function addName(root: Directory, key: string): void {
  const names = key.split('/');
  const fileName = names.pop() ?? '';
  const [isModule, hasCode, hasWebFiles] = [needsInit, isCode, isWebFile].map((is) => is(fileName));
  let directory = root;
  for (const name of names) {
    directory = subdirectoryOf(directory, name);
    // The file may turn out to be a directory with anything in it, so a search has to look.
    directory.hasLibraries = directory.lacksInit = true;
    if (isModule) directory.hasModules = true;
    if (hasCode) directory.hasCode = true;
    if (hasWebFiles) directory.hasWebFiles = true;
  }
  if (!directory.entries.has(fileName)) directory.entries.set(fileName, {});
}

function addRecord(directory: Directory, given: GivenFacts, stored: StoredDirectory): void {
  directory.unread.push({ ...given, stored });
  directory.hasLibraries ||= stored.hasLibraries;
  directory.hasModules ||= stored.hasModules;
  directory.hasCode ||= stored.hasCode;
  directory.hasWebFiles ||= stored.hasWebFiles;
  directory.lacksInit ||= stored.lacksInit;
}

function entriesOf(directory: Directory): Directory['entries'] {
  const { entries } = directory;
  for (const { facts, isWhole, stored } of directory.unread.splice(0)) {
    const record = facts.read(stored);
    for (const [name, file] of record.files) {
      if (isWhole && !entries.has(name)) entries.set(name, {});
      learn(entries.get(name), { ...file, owner: facts.label });
      // rules_python may ship NAME.pyc in place of the NAME.py that was read.
      if (name.endsWith('.py'))
        learn(entries.get(`${name}c`), { digest: file.digest, owner: facts.label });
    }
    for (const [name, inner] of record.directories) {
      const present = entries.get(name);
      const isInnerWhole = isWhole || (inner.isOneRunfile && present !== undefined);
      if (isInnerWhole || present?.entries)
        addRecord(subdirectoryOf(directory, name), { facts, isWhole: isInnerWhole }, inner);
    }
  }
  return entries;
}

function learn(entry: Directory | File | undefined, facts: File): void {
  if (entry && !entry.entries && entry.owner === undefined) Object.assign(entry, facts);
}
