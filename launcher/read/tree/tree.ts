import type * as nodeFs from 'node:fs';
import { errnoOf, unlessMissing } from '../../../runfiles/errors.js';
import { decodeText } from '../../../runfiles/text.js';
import { LaunchError } from '../../base/errors.js';
import { nameOf, parentKey } from '../../base/keys.js';
import { readSharedObject, type SharedObject } from '../native/elf.js';

export type FileSystem = Pick<
  typeof nodeFs,
  | 'closeSync'
  | 'constants'
  | 'fstatSync'
  | 'openSync'
  | 'readdirSync'
  | 'readFileSync'
  | 'readSync'
  | 'statSync'
>;

export type Kind = 'folder' | 'file' | 'link';
export type Listing = ReadonlyMap<string, Kind>;

export interface ByteSource {
  size: number;
  /** Gives fewer bytes than asked for at the end of the file. */
  read: (offset: number, length: number) => Buffer;
}

const MAX_READ_BYTES = 16 << 20;
const NOTHING: Listing = new Map();

/**
 * The planner's read-only view of a runfiles tree. It reads lazily and remembers what it read,
 * which is exactly what can make a plan stale.
 */
export class Tree {
  readonly listings = new Map<string, Listing>();
  readonly filesRead = new Set<string>();
  /** Folders that were not listed, but in which a file was found missing. */
  readonly foldersProbed = new Set<string>();
  readonly #objects = new Map<string, SharedObject | undefined>();
  readonly #stats = new Map<string, nodeFs.Stats | undefined>();

  /** False for a copy of a tree, where Bazel's made-up files look like any other empty file. */
  readonly keepsLinks: boolean;

  /**
   * @param sample The key of a file that Bazel was given.
   * @param isUnpacked In a zip app, the made-up files are the read-only ones.
   */
  constructor(
    readonly root: string,
    sample: string,
    private readonly fs: FileSystem,
    private readonly isUnpacked = false,
  ) {
    this.keepsLinks = isUnpacked || this.isLinked(sample);
  }

  pathOf(key: string): string {
    return key ? `${this.root}/${key}` : this.root;
  }

  /** Sorted by name and without `__pycache__`; empty for anything but a folder. */
  list(key: string): Listing {
    const known = this.listings.get(key);
    if (known) return known;
    if (!this.isFolder(key)) return NOTHING;
    const listing = new Map<string, Kind>();
    for (const entry of this.#entriesOf(key).sort((one, other) => (one.name < other.name ? -1 : 1)))
      if (entry.name !== '__pycache__') listing.set(entry.name, kindOf(entry));
    this.listings.set(key, listing);
    return listing;
  }

  /** Does not follow a link. */
  kindOf(key: string): Kind | undefined {
    return key ? this.list(parentKey(key)).get(nameOf(key)) : 'folder';
  }

  isFolder(key: string): boolean {
    const kind = this.kindOf(key);
    return kind === 'folder' || (kind === 'link' && this.stat(key)?.isDirectory() === true);
  }

  /** Whether the key, or a folder above it, is a link. */
  isLinked(key: string): boolean {
    return key !== '' && (this.kindOf(key) === 'link' || this.isLinked(parentKey(key)));
  }

  /** Bazel's own `__init__.py` files are plain and empty; every file it was given is a link. */
  isMadeUp(key: string): boolean {
    if (!this.keepsLinks || nameOf(key) !== '__init__.py') return false;
    const stats = this.isLinked(key) ? undefined : this.stat(key);
    return stats?.size === 0 && !(this.isUnpacked && stats.mode & 0o200);
  }

  /**
   * The files beneath a wheel's folder that have a certain kind of name. It remembers nothing: a
   * wheel can have thousands of folders, and they change only along with its top.
   */
  search(folder: string, accepts: (name: string) => boolean): string[] {
    const found: string[] = [];
    const entered = new Set<string>();
    const visit = (key: string, name: string, kind: Kind): void => {
      if (accepts(name) && kind !== 'folder') return void found.push(key);
      if (kind === 'file' || /^__pycache__$|\.dist-info$/.test(name)) return;
      if (kind === 'link') {
        const stats = mayNameFolder(name) ? this.stat(key) : undefined;
        const identity = `${stats?.dev}:${stats?.ino}`;
        if (!stats?.isDirectory() || entered.has(identity)) return;
        entered.add(identity);
      }
      for (const entry of this.#entriesOf(key)) {
        if (!entry.name.endsWith('.py')) visit(`${key}/${entry.name}`, entry.name, kindOf(entry));
      }
    };
    this.list(folder).forEach((kind, name) => visit(`${folder}/${name}`, name, kind));
    return found.sort();
  }

  sharedObject(key: string): SharedObject | undefined {
    if (!this.#objects.has(key)) this.#objects.set(key, this.open(key, readSharedObject));
    return this.#objects.get(key);
  }

  stat(key: string): nodeFs.Stats | undefined {
    if (!this.#stats.has(key)) {
      const stats = this.#attempt(key, (path) => this.fs.statSync(path, { throwIfNoEntry: false }));
      this.#stats.set(key, stats);
    }
    return this.#stats.get(key);
  }

  read(key: string, limit = MAX_READ_BYTES): Buffer | undefined {
    return this.open(key, ({ size, read }) => {
      if (size <= limit) return read(0, size);
      const message = `larger than ${limit >> 20} MiB: ${this.pathOf(key)}`;
      throw new LaunchError('too-large', message, 'check that this is the file that was meant');
    });
  }

  /** For metadata, which every wheel has: it spares the listing of the file's folder. */
  readText(key: string): string | undefined {
    const stats = this.stat(key);
    if (!stats) this.foldersProbed.add(parentKey(key));
    if (!stats?.isFile()) return undefined;
    this.filesRead.add(key);
    const isSmall = stats.size < 1 << 16;
    const text = isSmall
      ? this.#attempt(key, (path) => this.fs.readFileSync(path, 'utf8'))
      : undefined;
    const isPlain = text !== undefined && !/^[\uFEFF\uFFFD]|\0/.test(text);
    return isPlain ? text : decodeText(this.read(key) ?? Buffer.alloc(0));
  }

  /** Gives undefined for anything but a file. */
  open<T>(key: string, use: (source: ByteSource) => T): T | undefined {
    if (!this.kindOf(key)) return undefined;
    const { fs } = this;
    return this.#attempt(key, (path) => {
      // O_NONBLOCK, or a FIFO would hang the launch.
      const descriptor = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
      try {
        const stats = fs.fstatSync(descriptor);
        this.#stats.set(key, stats);
        if (!stats.isFile()) return undefined;
        this.filesRead.add(key);
        const read = (offset: number, length: number): Buffer => {
          const bytes = Buffer.allocUnsafe(Math.max(Math.min(length, stats.size - offset), 0));
          if (bytes.length === 0) return bytes;
          return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, bytes.length, offset));
        };
        return use({ size: stats.size, read });
      } finally {
        fs.closeSync(descriptor);
      }
    });
  }

  #entriesOf(key: string): nodeFs.Dirent[] {
    return this.#attempt(key, (path) => this.fs.readdirSync(path, { withFileTypes: true })) ?? [];
  }

  /** What this user may not read, the program cannot import either, so it counts as absent. */
  #attempt<T>(key: string, action: (path: string) => T): T | undefined {
    try {
      return unlessMissing(() => action(this.pathOf(key)));
    } catch (error) {
      if (errnoOf(error) === 'EACCES') return undefined;
      throw error;
    }
  }
}

function kindOf(entry: nodeFs.Dirent): Kind {
  return entry.isSymbolicLink() ? 'link' : entry.isDirectory() ? 'folder' : 'file';
}

/** Every file in a tree is a link, and following each to see if it is a folder costs too much. */
export function mayNameFolder(name: string): boolean {
  return !name.includes('.') || name.endsWith('libs');
}
