import type * as nodeFs from 'node:fs';
import { errnoOf, unlessMissing } from '../../../runfiles/errors.js';
import { decodeText } from '../../../runfiles/text.js';
import { fromBytes, toSystemPath, wasNotUtf8 } from '../../base/bytes.js';
import { LaunchError } from '../../base/errors.js';
import { isCode, isLibraryName, isWebFile } from '../../base/file-names.js';
import type { ByteSource } from '../../base/files.js';
import { nameOf, parentKey, repositoryOf } from '../../base/keys.js';
import { mentionsSymbol, readSharedObject } from '../native/object-file.js';
import type { SharedObject } from '../native/shared-object.js';
import { toListing } from './disk.js';
import type { Contents, Kind, Listing, TreeView } from './view.js';
import { followsForSearch, PYCACHE, walk, type Walkable } from './walk.js';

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

export const MAX_READ_BYTES = 16 << 20;
const NOTHING: Listing = new Map();

/**
 * The planner's read-only view of a runfiles tree. It reads lazily and remembers what it read,
 * which is exactly what can make a plan stale.
 */
export class Tree implements TreeView {
  readonly listings = new Map<string, Listing>();
  readonly filesRead = new Set<string>();
  /** Directories that were not listed, but in which a file was found missing. */
  readonly directoriesProbed = new Set<string>();
  readonly #objects = new Map<string, SharedObject | undefined>();
  readonly #contents = new Map<string, Contents>();
  readonly #stats = new Map<string, nodeFs.Stats | undefined>();

  keepsLinks: boolean;
  #madeUp?: Set<string>;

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

  ownerOf(key: string): string {
    return repositoryOf(key);
  }

  list(key: string): Listing {
    const known = this.listings.get(key);
    if (known) return known;
    if (!this.isDirectory(key)) return NOTHING;
    const listing = toListing(this.#entriesOf(key).filter(({ name }) => name !== PYCACHE));
    this.listings.set(key, listing);
    return listing;
  }

  kindOf(key: string): Kind | undefined {
    return key ? this.list(parentKey(key)).get(nameOf(key)) : 'directory';
  }

  isDirectory(key: string): boolean {
    const kind = this.kindOf(key);
    return kind === 'directory' || (kind === 'link' && this.stat(key)?.isDirectory() === true);
  }

  identityOf(key: string): string {
    return `${this.stat(key)?.dev}:${this.stat(key)?.ino}`;
  }

  /** Whether the key, or a directory above it, is a link. */
  isLinked(key: string): boolean {
    return key !== '' && (this.kindOf(key) === 'link' || this.isLinked(parentKey(key)));
  }

  /** Bazel's own `__init__.py` files are plain and empty; every file it was given is a link. */
  isMadeUp(key: string): boolean {
    if (!this.keepsLinks || nameOf(key) !== '__init__.py') return false;
    if (this.#madeUp) return this.#madeUp.has(key) && this.stat(key)?.size === 0;
    const stats = this.isLinked(key) ? undefined : this.stat(key);
    return stats?.size === 0 && !(this.isUnpacked && stats.mode & 0o200);
  }

  /** For a copy, which then tells as much as the tree of links did. */
  learnMadeUp(keys: string[]): void {
    if (this.keepsLinks) return;
    this.#madeUp = new Set(keys);
    this.keepsLinks = true;
  }

  madeUpBeneath(directory: string): string[] {
    if (!this.keepsLinks || this.isLinked(directory)) return [];
    const found: string[] = [];
    walk(this, directory, {
      file: (key) => {
        if (this.isMadeUp(key)) found.push(key);
      },
    });
    return found;
  }

  /** It remembers only the top: a wheel can have thousands of directories, which change with that. */
  librariesBeneath(directory: string): string[] {
    const mayMatter = ({ name }: nodeFs.Dirent): boolean =>
      name !== PYCACHE && !name.endsWith('.py');
    const forgetful: Walkable = {
      list: (key) =>
        key === directory ? this.list(key) : toListing(this.#entriesOf(key).filter(mayMatter)),
      isDirectory: (key) => this.stat(key)?.isDirectory() === true,
      identityOf: (key) => this.identityOf(key),
    };
    const found: string[] = [];
    walk(forgetful, directory, {
      follows: followsForSearch(forgetful),
      directory: (_, name) => !name.endsWith('.dist-info'),
      file: (key, name) => {
        if (isLibraryName(name)) found.push(key);
      },
    });
    return found.sort();
  }

  contentsOf(directory: string): Contents {
    // By identity, so that a loop of symlinks ends.
    const known = this.#contents.get(this.identityOf(directory));
    if (known) return known;
    const contents = { hasCode: false, hasWebFiles: false };
    this.#contents.set(this.identityOf(directory), contents);
    this.list(directory).forEach((kind, name) => {
      const key = `${directory}/${name}`;
      const isEntered = kind === 'directory' || (!name.includes('.') && this.isDirectory(key));
      const inner = isEntered ? this.contentsOf(key) : undefined;
      contents.hasCode ||= inner?.hasCode ?? isCode(name);
      contents.hasWebFiles ||= inner?.hasWebFiles ?? isWebFile(name);
    });
    return contents;
  }

  countFilesBeneath(directory: string): number {
    let count = 0;
    walk(this, directory, { file: () => void count++ });
    return count;
  }

  sharedObject(key: string): SharedObject | undefined {
    if (!this.#objects.has(key)) this.#objects.set(key, this.open(key, readSharedObject));
    return this.#objects.get(key);
  }

  isModule(key: string, module: string): boolean {
    const object = this.sharedObject(key);
    const has =
      object && this.open(key, (source) => mentionsSymbol(source, object, `PyInit_${module}`));
    return has === true;
  }

  sizeOf(key: string): number {
    return this.stat(key)?.size ?? 0;
  }

  haveSameBytes(first: string, second: string): boolean {
    const compare = this.open(first, (one) =>
      this.open(second, (other) => {
        if (this.identityOf(first) === this.identityOf(second)) return true;
        if (one.size !== other.size) return false;
        const step = 1 << 16;
        for (let offset = 0; offset < one.size; offset += step) {
          if (!one.read(offset, step).equals(other.read(offset, step))) return false;
        }
        return true;
      }),
    );
    return compare ?? false;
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

  /** For metadata, which every wheel has: it spares the listing of the file's directory. */
  readText(key: string): string | undefined {
    const stats = this.stat(key);
    if (!stats) this.directoriesProbed.add(parentKey(key));
    if (!stats?.isFile()) return undefined;
    this.filesRead.add(key);
    const isSmall = stats.size < 1 << 16;
    const text = isSmall
      ? this.#attempt(key, (path) => this.fs.readFileSync(path, 'utf8'))
      : undefined;
    const isPlain = text !== undefined && !/^[\uFEFF\uFFFD]|\0/.test(text);
    return isPlain ? text : decodeText(this.read(key) ?? Buffer.alloc(0));
  }

  peekText(key: string): string | undefined {
    const text = this.readText(key);
    this.filesRead.delete(key);
    return text;
  }

  readIfStartsWith(key: string, start: RegExp): Buffer | undefined {
    const matches = this.open(key, ({ read }) => start.test(read(0, 32).toString('latin1')));
    return matches ? this.read(key) : undefined;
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
    const list = (encoding?: 'buffer'): nodeFs.Dirent[] => {
      const options = { withFileTypes: true, encoding } as { withFileTypes: true };
      return this.#attempt(key, (path) => this.fs.readdirSync(path, options)) ?? [];
    };
    const entries = list();
    if (!entries.some(({ name }) => wasNotUtf8(name))) return entries;
    return list('buffer').map((entry) =>
      Object.assign(entry, { name: fromBytes(Buffer.from(entry.name)) }),
    );
  }

  /** What this user may not read, the program cannot import either, so it counts as absent. */
  #attempt<T>(key: string, action: (path: string | Buffer) => T): T | undefined {
    try {
      return unlessMissing(() => action(toSystemPath(this.pathOf(key))));
    } catch (error) {
      if (errnoOf(error) === 'EACCES') return undefined;
      throw error;
    }
  }
}
