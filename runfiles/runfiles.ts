import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Backend } from './backend.js';
import { callerFile } from './caller.js';
import { DirectoryBackend } from './directory.js';
import { candidateDirectories, findManifest } from './discover.js';
import { excerpt, RunfilesError } from './errors.js';
import { ManifestBackend } from './manifest.js';
import { REPO_MAPPING_PATH, RepoMapping } from './repo-mapping.js';

/** Looks up the data dependencies of a program that Bazel built. */
export class Runfiles {
  /** From `RUNFILES_MANIFEST_FILE`, else `RUNFILES_DIR`; undefined if neither is set. */
  static create(env: Record<string, string | undefined> = process.env): Runfiles | undefined {
    if (env.RUNFILES_MANIFEST_FILE) return Runfiles.fromManifest(env.RUNFILES_MANIFEST_FILE);
    return env.RUNFILES_DIR ? Runfiles.fromDirectory(env.RUNFILES_DIR) : undefined;
  }

  static fromManifest(file: string): Runfiles {
    return new Runfiles(new ManifestBackend(nonEmpty(file)));
  }

  static fromDirectory(directory: string): Runfiles {
    return new Runfiles(new DirectoryBackend(nonEmpty(directory)));
  }

  /** Finds the runfiles beside or around an executable, following symlinks to it. */
  static discover(executable: string): Runfiles | undefined {
    for (const directory of candidateDirectories(nonEmpty(executable))) {
      const manifest = findManifest(directory);
      // The manifest of a copied tree may name files that are gone, so a filled tree comes first.
      const useTree = manifest ? isFilled(directory) : existsSync(directory);
      if (useTree) return Runfiles.fromDirectory(directory);
      if (manifest) return Runfiles.fromManifest(manifest);
    }
    return undefined;
  }

  readonly #backend: Backend;
  readonly #mapping: RepoMapping;
  readonly #repositoryOfFile = new Map<string, string | undefined>();

  private constructor(backend: Backend) {
    this.#backend = backend;
    this.#mapping = new RepoMapping(backend.locate(REPO_MAPPING_PATH));
  }

  /**
   * The path to open for a runfile. It may not exist; undefined means that it surely does not.
   * @param path `repository/package/file`. An absolute path is returned as it is.
   * @param sourceRepo The canonical repository whose mapping applies. By default the caller's,
   *   or the main repository if the caller is not one of the runfiles.
   */
  rlocation(path: string, sourceRepo?: string): string | undefined {
    validate(path);
    if (path.startsWith('/')) return path;
    // A name with no slash is a file at the root, not a repository.
    const runfilesPath = path.includes('/')
      ? this.#runfilesPathFor(path, sourceRepo, this.rlocation)
      : path;
    return this.#backend.locate(runfilesPath);
  }

  /** The sorted names in a directory (`''` is the root), or undefined if it is no directory. */
  list(path: string, sourceRepo?: string): string[] | undefined {
    if (path) validate(path);
    if (path.startsWith('/')) throw badPath('is absolute', path);
    return this.#backend.list(path && this.#runfilesPathFor(path, sourceRepo, this.list))?.sort();
  }

  /** The variables that let a child process find the same runfiles. */
  envVars(): Record<string, string> {
    return this.#backend.envVars();
  }

  /**
   * The canonical name of the repository that holds a file; `''` is the main repository.
   * @param file A path or a `file:` URL. By default the caller's own file.
   */
  currentRepository(file = callerFile(this.currentRepository)): string {
    const repository = this.#repositoryOf(file);
    if (repository !== undefined) return repository;
    throw new RunfilesError(
      'unknown-caller',
      `not one of the runfiles: ${file ?? 'the calling code, which has no file'}`,
      'pass the canonical repository name to rlocation() instead',
    );
  }

  #runfilesPathFor(
    path: string,
    sourceRepo: string | undefined,
    api: (path: string) => unknown,
  ): string {
    const [apparent = ''] = path.split('/', 1);
    if (!this.#mapping.knows(apparent)) return path;
    const source = sourceRepo ?? this.#repositoryOf(callerFile(api)) ?? '';
    return (this.#mapping.lookup(source, apparent) ?? apparent) + path.slice(apparent.length);
  }

  #repositoryOf(file: string | undefined): string | undefined {
    if (file === undefined) return undefined;
    if (!this.#repositoryOfFile.has(file)) {
      const path = file.startsWith('file:') ? fileURLToPath(file) : resolve(file);
      const directory = this.#backend.runfilesPathOf(path)?.split('/')[0];
      this.#repositoryOfFile.set(file, directory === '_main' ? '' : directory);
    }
    return this.#repositoryOfFile.get(file);
  }
}

// The same rules as rules_python's library, so that a path is valid in both or in neither.
function validate(path: string): void {
  if (/^\.\.?\/|\/\.\.|\/\.\/|\/\.$|\/\//.test(nonEmpty(path)) || path === '..') {
    throw badPath('is not normalized', path);
  }
  if (path.startsWith('\\')) throw badPath('is absolute without a drive letter', path);
}

function nonEmpty(path: string): string {
  if (typeof path !== 'string') throw new TypeError(`expected a path, not ${typeof path}`);
  if (!path) throw badPath('is empty', path);
  return path;
}

function badPath(problem: string, path: string): RunfilesError {
  const hint = 'write it as repository/package/file, with no "." or ".." parts';
  return new RunfilesError('bad-path', `the path ${problem}: ${excerpt(path)}`, hint);
}

// With --noenable_runfiles the tree holds only MANIFEST and an empty workspace directory.
function isFilled(directory: string): boolean {
  return (
    existsSync(directory) &&
    readdirSync(directory, { withFileTypes: true }).some(
      (entry) => entry.isDirectory() && readdirSync(`${directory}/${entry.name}`).length > 0,
    )
  );
}
