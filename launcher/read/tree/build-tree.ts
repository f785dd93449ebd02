import { decodeText } from '../../../runfiles/text.js';
import { isCode, isLibraryName, isWebFile, needsInit } from '../../base/file-names.js';
import { childPath, nameOf, parentPath, repositoryOf } from '../../base/relative-paths.js';
import type { SharedObject } from '../native/shared-object.js';
import type { WheelIndex, IndexedFile, DirectorySummary, StoredDirectory } from './wheel-index.js';
import type { Contents, Kind, Listing, TreeView } from './view.js';
import { PYCACHE, walk } from './walk.js';

export interface GivenIndex {
  index: WheelIndex;
  /** Whether all of its files are runfiles. Otherwise only those are that the build names. */
  isWhole: boolean;
}

interface Directory extends Omit<DirectorySummary, 'fileCount'> {
  entries: Map<string, Directory | File>;
  /** The records of this directory in the wheel indexes, until something in it is asked for. */
  unread: (GivenIndex & { stored: StoredDirectory })[];
  listing?: Listing;
}

interface File extends IndexedFile {
  entries?: undefined;
  /** The label of the target whose wheel index has this file. */
  owner?: string;
}

const NOTHING: Listing = new Map();

/**
 * The runfiles as a build action knows them: some by name, and the rest from wheel indexes.
 * It reads only the directories that the planner looks into, so its work does not grow with a
 * wheel.
 */
export class BuildTree implements TreeView {
  readonly keepsSymlinks = true;
  readonly #root = emptyDirectory();

  /** @param given A target's dependencies come before it, and are the closer owners. */
  constructor(runfilesPaths: Iterable<string>, given: GivenIndex[]) {
    for (const runfilesPath of runfilesPaths) addName(this.#root, runfilesPath);
    for (const each of given) addRecord(this.#root, each, each.index.root);
  }

  pathOf(runfilesPath: string): string {
    return runfilesPath;
  }

  ownerOf(runfilesPath: string): string {
    const entry = this.#entryAt(runfilesPath);
    if (!entry?.entries) return entry?.owner ?? repositoryOf(runfilesPath);
    const [first] = this.list(runfilesPath).keys();
    return first === undefined
      ? repositoryOf(runfilesPath)
      : this.ownerOf(childPath(runfilesPath, first));
  }

  list(runfilesPath: string): Listing {
    const directory = this.#directoryAt(runfilesPath);
    if (!directory) return NOTHING;
    directory.listing ??= new Map(
      [...entriesOf(directory)]
        .filter(([name]) => name !== PYCACHE)
        .sort(([one], [other]) => (one < other ? -1 : 1))
        .map(([name, entry]) => [name, kindOf(entry)]),
    );
    return directory.listing;
  }

  kindOf(runfilesPath: string): Kind | undefined {
    const entry = this.#entryAt(runfilesPath);
    return entry && kindOf(entry);
  }

  isDirectory(runfilesPath: string): boolean {
    return this.kindOf(runfilesPath) === 'directory';
  }

  identityOf(runfilesPath: string): string {
    return runfilesPath;
  }

  librariesBeneath(directory: string): string[] {
    const found: string[] = [];
    walk(this, directory, {
      directory: (runfilesPath) => this.#directoryAt(runfilesPath)?.hasLibraries,
      file: (runfilesPath, name) => {
        if (isLibraryName(name)) found.push(runfilesPath);
      },
    });
    return found;
  }

  contentsOf(directory: string): Contents {
    return this.#directoryAt(directory) ?? emptyDirectory();
  }

  isImplicitInit(): boolean {
    return false;
  }

  implicitInitsBeneath(top: string): string[] {
    const found: string[] = [];
    walk(this, top, {
      directory: (runfilesPath) => {
        const directory = this.#directoryAt(runfilesPath);
        if (!directory?.lacksInit) return false;
        const hasInit =
          this.list(runfilesPath).has('__init__.py') || this.list(runfilesPath).has('__init__.pyc');
        if (directory.hasModules && !hasInit) found.push(`${runfilesPath}/__init__.py`);
        return true;
      },
    });
    return found;
  }

  countFilesBeneath(top: string): number {
    let count = 0;
    walk(this, top, {
      directory: (runfilesPath) => {
        const directory = this.#directoryAt(runfilesPath);
        const [only, ...others] = directory?.unread ?? [];
        const isCounted = only?.isWhole && !others.length && !directory?.entries.size;
        if (isCounted) count += only.stored.fileCount;
        return !isCounted;
      },
      file: () => void count++,
    });
    return count;
  }

  sizeOf(runfilesPath: string): number | undefined {
    return this.#fileAt(runfilesPath)?.size;
  }

  readText(runfilesPath: string): string | undefined {
    const bytes = this.#read(runfilesPath);
    return bytes && decodeText(bytes);
  }

  peekText(runfilesPath: string): string | undefined {
    return this.readText(runfilesPath);
  }

  readIfStartsWith(runfilesPath: string, start: RegExp): Buffer | undefined {
    return start.test(this.#fileAt(runfilesPath)?.content ?? '')
      ? this.#read(runfilesPath)
      : undefined;
  }

  haveSameBytes(first: string, second: string): boolean {
    const digest = this.#fileAt(first)?.digest;
    return digest !== undefined && digest === this.#fileAt(second)?.digest;
  }

  sharedObject(runfilesPath: string): SharedObject | undefined {
    return this.#fileAt(runfilesPath)?.object;
  }

  isModule(runfilesPath: string): boolean {
    return this.#fileAt(runfilesPath)?.isModule === true;
  }

  #read(runfilesPath: string): Buffer | undefined {
    const content = this.#fileAt(runfilesPath)?.content;
    return content === undefined ? undefined : Buffer.from(content, 'latin1');
  }

  #fileAt(runfilesPath: string): File | undefined {
    const entry = this.#entryAt(runfilesPath);
    return entry?.entries ? undefined : entry;
  }

  #directoryAt(runfilesPath: string): Directory | undefined {
    const entry = this.#entryAt(runfilesPath);
    return entry?.entries ? entry : undefined;
  }

  #entryAt(runfilesPath: string): Directory | File | undefined {
    if (!runfilesPath) return this.#root;
    const parent = this.#directoryAt(parentPath(runfilesPath));
    return parent && entriesOf(parent).get(nameOf(runfilesPath));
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

function addName(root: Directory, runfilesPath: string): void {
  const names = runfilesPath.split('/');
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

function addRecord(directory: Directory, given: GivenIndex, stored: StoredDirectory): void {
  directory.unread.push({ ...given, stored });
  directory.hasLibraries ||= stored.hasLibraries;
  directory.hasModules ||= stored.hasModules;
  directory.hasCode ||= stored.hasCode;
  directory.hasWebFiles ||= stored.hasWebFiles;
  directory.lacksInit ||= stored.lacksInit;
}

function entriesOf(directory: Directory): Directory['entries'] {
  const { entries } = directory;
  for (const { index, isWhole, stored } of directory.unread.splice(0)) {
    const record = index.read(stored);
    for (const [name, file] of record.files) {
      if (isWhole && !entries.has(name)) entries.set(name, {});
      learn(entries.get(name), { ...file, owner: index.label });
      // rules_python may ship NAME.pyc in place of the NAME.py that was read.
      if (name.endsWith('.py'))
        learn(entries.get(`${name}c`), { digest: file.digest, owner: index.label });
    }
    for (const [name, inner] of record.directories) {
      const present = entries.get(name);
      const isInnerWhole = isWhole || (inner.isOneRunfile && present !== undefined);
      if (isInnerWhole || present?.entries)
        addRecord(subdirectoryOf(directory, name), { index, isWhole: isInnerWhole }, inner);
    }
  }
  return entries;
}

function learn(entry: Directory | File | undefined, index: File): void {
  if (entry && !entry.entries && entry.owner === undefined) Object.assign(entry, index);
}
