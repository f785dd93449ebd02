import { readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { Backend } from './backend.js';
import { excerpt, RunfilesError, unlessMissing } from './errors.js';
import { indexManifest, type ManifestDirectory } from './manifest-index.js';

export const MAX_SYMLINK_HOPS = 40;
const EMPTY_FILE = '/dev/null';

interface Resolved {
  path?: string;
  directory?: ManifestDirectory;
}

export class ManifestBackend implements Backend {
  readonly #file: string;
  readonly #root: ManifestDirectory;

  constructor(file: string) {
    this.#file = resolve(file);
    this.#root = indexManifest(this.#file);
  }

  locate(runfilesPath: string): string | undefined {
    return this.#resolve(runfilesPath).path;
  }

  list(runfilesPath: string): string[] | undefined {
    const { path, directory } = this.#resolve(runfilesPath);
    const onDisk = path === undefined ? undefined : unlessMissing(() => readdirSync(path));
    return directory ? [...new Set([...directory.children.keys(), ...(onDisk ?? [])])] : onDisk;
  }

  runfilesPathOf(file: string): string | undefined {
    const directory = directoryOfManifest(this.#file);
    if (directory && file.startsWith(`${directory}/`)) return relative(directory, file);
    const real = unlessMissing(() => realpathSync(file)) ?? file;
    let found: string | undefined;
    for (const { runfilesPath, target } of this.#root.entries()) {
      if (!target.startsWith('/') || !`${real}/`.includes(`/${basename(target)}/`)) continue;
      const realTarget = unlessMissing(() => realpathSync.native(target)) ?? target;
      if (!`${real}/`.startsWith(`${realTarget}/`)) continue;
      found = runfilesPath + real.slice(realTarget.length);
      // WORKSPACE/external/REPOSITORY is only a legacy alias of REPOSITORY.
      if (runfilesPath.split('/')[1] !== 'external') break;
    }
    return found;
  }

  envVars(): Record<string, string> {
    const directory = directoryOfManifest(this.#file) ?? '';
    return {
      RUNFILES_MANIFEST_FILE: this.#file,
      RUNFILES_DIR: directory,
      JAVA_RUNFILES: directory,
    };
  }

  /** The target as the manifest has it, if `runfilesPath` is an entry. */
  targetOf(runfilesPath: string): string | undefined {
    return this.#directoryAt(dirname(runfilesPath))?.targetOf(basename(runfilesPath));
  }

  hasEntriesBeneath(runfilesPath: string): boolean {
    return this.#directoryAt(runfilesPath) !== undefined;
  }

  #directoryAt(runfilesPath: string): ManifestDirectory | undefined {
    let directory: ManifestDirectory | undefined = this.#root;
    for (const name of runfilesPath === '.' ? [] : runfilesPath.split('/'))
      directory = directory?.directory(name);
    return directory;
  }

  #resolve(runfilesPath: string): Resolved {
    let current = runfilesPath;
    for (let hops = 0; hops <= MAX_SYMLINK_HOPS; hops++) {
      const step = this.#follow(current);
      if (typeof step !== 'string') return step;
      current = step;
    }
    throw new RunfilesError(
      'link-loop',
      `${this.#file}: links loop or take more than ${MAX_SYMLINK_HOPS} hops: ${excerpt(runfilesPath)}`,
      'correct the symlinks that the target puts into its runfiles',
    );
  }

  /**
   * Finds the longest entry that `runfilesPath` starts with. A relative symlink gives the next
   * runfiles path to try.
   */
  #follow(runfilesPath: string): Resolved | string {
    const segments = runfilesPath.split('/').filter((name) => name && name !== '.');
    let directory: ManifestDirectory | undefined = this.#root;
    let target: string | undefined;
    let depth = 0;
    for (const [index, name] of segments.entries()) {
      const own = directory?.targetOf(name);
      if (own !== undefined) [target, depth] = [own, index];
      directory = directory?.directory(name);
    }
    const rest = segments.slice(depth + 1);
    if (target === undefined) return { directory };
    if (target === '') return { directory, path: rest.length ? undefined : EMPTY_FILE };
    if (target.startsWith('/')) return { directory, path: [target, ...rest].join('/') };
    return directory ? { directory } : join(...segments.slice(0, depth), target, ...rest);
  }
}

/** The tree that a manifest with one of Bazel's two names describes. */
function directoryOfManifest(file: string): string | undefined {
  return /^(.*\.runfiles)_manifest$|^(.*)\/MANIFEST$/s.exec(file)?.slice(1).find(Boolean);
}
