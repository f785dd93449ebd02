import type * as nodeFs from 'node:fs';
import { errnoOf, unlessMissing } from '../../../runfiles/errors.js';
import { decodeText } from '../../../runfiles/text.js';
import { fromBytes, toSystemPath, wasNotUtf8 } from '../../base/bytes.js';
import { LaunchError } from '../../base/errors.js';
import { isCode, isLibraryName, isWebFile } from '../../base/file-names.js';
import type { ByteSource } from '../../base/files.js';
import { nameOf, parentPath, repositoryOf } from '../../base/relative-paths.js';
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

  keepsSymlinks: boolean;
  #implicitInits?: Set<string>;

  /**
   * @param sample The runfiles path of a file that Bazel was given.
   * @param isUnpacked In a zip app, the implicit files are the read-only ones.
   */
  constructor(
    readonly root: string,
    sample: string,
    private readonly fs: FileSystem,
    private readonly isUnpacked = false,
  ) {
    this.keepsSymlinks = isUnpacked || this.isLinked(sample);
  }

  pathOf(runfilesPath: string): string {
    return runfilesPath ? `${this.root}/${runfilesPath}` : this.root;
  }

  ownerOf(runfilesPath: string): string {
    return repositoryOf(runfilesPath);
  }

  list(runfilesPath: string): Listing {
    const known = this.listings.get(runfilesPath);
    if (known) return known;
    if (!this.isDirectory(runfilesPath)) return NOTHING;
    const listing = toListing(this.#entriesOf(runfilesPath).filter(({ name }) => name !== PYCACHE));
    this.listings.set(runfilesPath, listing);
    return listing;
  }

  kindOf(runfilesPath: string): Kind | undefined {
    return runfilesPath
      ? this.list(parentPath(runfilesPath)).get(nameOf(runfilesPath))
      : 'directory';
  }

  isDirectory(runfilesPath: string): boolean {
    const kind = this.kindOf(runfilesPath);
    return (
      kind === 'directory' ||
      (kind === 'symlink' && this.stat(runfilesPath)?.isDirectory() === true)
    );
  }

  identityOf(runfilesPath: string): string {
    return `${this.stat(runfilesPath)?.dev}:${this.stat(runfilesPath)?.ino}`;
  }

  /** Whether the runfiles path, or a directory above it, is a symlink. */
  isLinked(runfilesPath: string): boolean {
    return (
      runfilesPath !== '' &&
      (this.kindOf(runfilesPath) === 'symlink' || this.isLinked(parentPath(runfilesPath)))
    );
  }

  /** Bazel's own `__init__.py` files are plain and empty; every file it was given is a symlink. */
  isImplicitInit(runfilesPath: string): boolean {
    if (!this.keepsSymlinks || nameOf(runfilesPath) !== '__init__.py') return false;
    if (this.#implicitInits)
      return this.#implicitInits.has(runfilesPath) && this.stat(runfilesPath)?.size === 0;
    const stats = this.isLinked(runfilesPath) ? undefined : this.stat(runfilesPath);
    return stats?.size === 0 && !(this.isUnpacked && stats.mode & 0o200);
  }

  /** For a copy, which then tells as much as the tree of symlinks did. */
  learnImplicitInits(runfilesPaths: string[]): void {
    if (this.keepsSymlinks) return;
    this.#implicitInits = new Set(runfilesPaths);
    this.keepsSymlinks = true;
  }

  implicitInitsBeneath(directory: string): string[] {
    if (!this.keepsSymlinks || this.isLinked(directory)) return [];
    const found: string[] = [];
    walk(this, directory, {
      file: (runfilesPath) => {
        if (this.isImplicitInit(runfilesPath)) found.push(runfilesPath);
      },
    });
    return found;
  }

  /** It remembers only the top: a wheel can have thousands of directories, which change with that. */
  librariesBeneath(directory: string): string[] {
    const mayMatter = ({ name }: nodeFs.Dirent): boolean =>
      name !== PYCACHE && !name.endsWith('.py');
    const forgetful: Walkable = {
      list: (runfilesPath) =>
        runfilesPath === directory
          ? this.list(runfilesPath)
          : toListing(this.#entriesOf(runfilesPath).filter(mayMatter)),
      isDirectory: (runfilesPath) => this.stat(runfilesPath)?.isDirectory() === true,
      identityOf: (runfilesPath) => this.identityOf(runfilesPath),
    };
    const found: string[] = [];
    walk(forgetful, directory, {
      follows: followsForSearch(forgetful),
      directory: (_, name) => !name.endsWith('.dist-info'),
      file: (runfilesPath, name) => {
        if (isLibraryName(name)) found.push(runfilesPath);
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
      const runfilesPath = `${directory}/${name}`;
      const isEntered =
        kind === 'directory' || (!name.includes('.') && this.isDirectory(runfilesPath));
      const inner = isEntered ? this.contentsOf(runfilesPath) : undefined;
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

  sharedObject(runfilesPath: string): SharedObject | undefined {
    if (!this.#objects.has(runfilesPath))
      this.#objects.set(runfilesPath, this.open(runfilesPath, readSharedObject));
    return this.#objects.get(runfilesPath);
  }

  isModule(runfilesPath: string, module: string): boolean {
    const object = this.sharedObject(runfilesPath);
    const has =
      object &&
      this.open(runfilesPath, (source) => mentionsSymbol(source, object, `PyInit_${module}`));
    return has === true;
  }

  sizeOf(runfilesPath: string): number {
    return this.stat(runfilesPath)?.size ?? 0;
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

  stat(runfilesPath: string): nodeFs.Stats | undefined {
    if (!this.#stats.has(runfilesPath)) {
      const stats = this.#attempt(runfilesPath, (path) =>
        this.fs.statSync(path, { throwIfNoEntry: false }),
      );
      this.#stats.set(runfilesPath, stats);
    }
    return this.#stats.get(runfilesPath);
  }

  read(runfilesPath: string, limit = MAX_READ_BYTES): Buffer | undefined {
    return this.open(runfilesPath, ({ size, read }) => {
      if (size <= limit) return read(0, size);
      const message = `larger than ${limit >> 20} MiB: ${this.pathOf(runfilesPath)}`;
      throw new LaunchError('too-large', message, 'check that this is the file that was meant');
    });
  }

  /** For metadata, which every wheel has: it spares the listing of the file's directory. */
  readText(runfilesPath: string): string | undefined {
    const stats = this.stat(runfilesPath);
    if (!stats) this.directoriesProbed.add(parentPath(runfilesPath));
    if (!stats?.isFile()) return undefined;
    this.filesRead.add(runfilesPath);
    const isSmall = stats.size < 1 << 16;
    const text = isSmall
      ? this.#attempt(runfilesPath, (path) => this.fs.readFileSync(path, 'utf8'))
      : undefined;
    const isPlain = text !== undefined && !/^[\uFEFF\uFFFD]|\0/.test(text);
    return isPlain ? text : decodeText(this.read(runfilesPath) ?? Buffer.alloc(0));
  }

  peekText(runfilesPath: string): string | undefined {
    const text = this.readText(runfilesPath);
    this.filesRead.delete(runfilesPath);
    return text;
  }

  readIfStartsWith(runfilesPath: string, start: RegExp): Buffer | undefined {
    const matches = this.open(runfilesPath, ({ read }) =>
      start.test(read(0, 32).toString('latin1')),
    );
    return matches ? this.read(runfilesPath) : undefined;
  }

  /** Gives undefined for anything but a file. */
  open<T>(runfilesPath: string, use: (source: ByteSource) => T): T | undefined {
    if (!this.kindOf(runfilesPath)) return undefined;
    const { fs } = this;
    return this.#attempt(runfilesPath, (path) => {
      // O_NONBLOCK, or a FIFO would hang the launch.
      const descriptor = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
      try {
        const stats = fs.fstatSync(descriptor);
        this.#stats.set(runfilesPath, stats);
        if (!stats.isFile()) return undefined;
        this.filesRead.add(runfilesPath);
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

  #entriesOf(runfilesPath: string): nodeFs.Dirent[] {
    const list = (encoding?: 'buffer'): nodeFs.Dirent[] => {
      const options = { withFileTypes: true, encoding } as { withFileTypes: true };
      return this.#attempt(runfilesPath, (path) => this.fs.readdirSync(path, options)) ?? [];
    };
    const entries = list();
    if (!entries.some(({ name }) => wasNotUtf8(name))) return entries;
    return list('buffer').map((entry) =>
      Object.assign(entry, { name: fromBytes(Buffer.from(entry.name)) }),
    );
  }

  /** What this user may not read, the program cannot import either, so it counts as absent. */
  #attempt<T>(runfilesPath: string, action: (path: string | Buffer) => T): T | undefined {
    try {
      return unlessMissing(() => action(toSystemPath(this.pathOf(runfilesPath))));
    } catch (error) {
      if (errnoOf(error) === 'EACCES') return undefined;
      throw error;
    }
  }
}
