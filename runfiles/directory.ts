import { readdirSync, realpathSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { Backend } from './backend.js';
import { unlessMissing } from './errors.js';

export class DirectoryBackend implements Backend {
  readonly #root: string;

  constructor(root: string) {
    this.#root = resolve(root);
  }

  locate(runfilesPath: string): string {
    return join(this.#root, runfilesPath);
  }

  list(runfilesPath: string): string[] | undefined {
    return unlessMissing(() => readdirSync(this.locate(runfilesPath)));
  }

  runfilesPathOf(file: string): string | undefined {
    const runfilesPath = relative(this.#root, file);
    return runfilesPath.startsWith('../') ? this.#runfileOfSymlinkTarget(file) : runfilesPath;
  }

  envVars(): Record<string, string> {
    return { RUNFILES_DIR: this.#root, JAVA_RUNFILES: this.#root };
  }

  // Node names a module by its real path, which is outside a tree of symlinks. A symlink's runfiles
  // path is a repository followed by a tail of the path that it leads to.
  #runfileOfSymlinkTarget(file: string): string | undefined {
    const real = unlessMissing(() => realpathSync(file));
    if (!real) return undefined;
    const segments = real.split('/');
    const repositories = this.list('') ?? [];
    for (let start = segments.length - 1; start > 0; start--) {
      for (const repository of repositories) {
        const runfilesPath = [repository, ...segments.slice(start)].join('/');
        if (unlessMissing(() => realpathSync.native(this.locate(runfilesPath))) === real)
          return runfilesPath;
      }
    }
    return undefined;
  }
}
