import { realpathSync } from 'node:fs';
import { statIfAny } from '../../base/files.js';
import { childPath, parentPath, repositoryOf } from '../../base/relative-paths.js';
import type { Plan } from '../../plan/plan.js';
import { sitePackagesOf } from '../../plan/venv/merge.js';
import { textFile, type Item } from '../../start/venv/items.js';
import type { Symlinks } from './runfiles.js';
import START from './sources.py';

const MODULE = /\.(pyi?|so)$/;
const OUTPUT_DIRECTORY = /\/bazel-out\/[^/]+\/(bin|genfiles)(\/|$)/;

/** Where the user edits the repositories: the workspace, and the modules that it has locally. */
export class Sources {
  readonly #directories = new Map<string, string>();
  /**
   * The runfiles directories beneath which there are modules from elsewhere, as generated ones are.
   */
  readonly #withOthers = new Set<string>();

  constructor(symlinks: Symlinks) {
    const local = new Map<string, string>();
    for (const [runfilesPath, target] of symlinks) {
      const repository = repositoryOf(runfilesPath);
      const base = baseOf(runfilesPath, target);
      if (!runfilesPath.endsWith('.py') || local.has(repository) || base === undefined) continue;
      if (statIfAny(base)) local.set(repository, base);
    }
    for (const [repository, base] of local) {
      const real = realpathSync.native(base);
      if (!real.endsWith(`/external/${repository}`)) this.#directories.set(repository, real);
    }
    for (const [runfilesPath, target] of symlinks) {
      if (baseOf(runfilesPath, target) !== undefined) continue;
      if (!MODULE.test(runfilesPath) && !statIfAny(target)?.isDirectory()) continue;
      for (let directory = runfilesPath; directory; directory = parentPath(directory))
        this.#withOthers.add(directory);
    }
  }

  /** The directory that has the sources of a runfiles directory, if there is one. */
  directoryOf(runfilesPath: string): string | undefined {
    const repository = repositoryOf(runfilesPath);
    const base = this.#directories.get(repository);
    const directory = base && base + runfilesPath.slice(repository.length);
    return directory && statIfAny(directory)?.isDirectory() ? directory : undefined;
  }

  /** Where a type checker has to look for the modules of an import root. */
  searchPath(runfilesPath: string, runfiles: string): string[] {
    const [source, built] = [this.directoryOf(runfilesPath), childPath(runfiles, runfilesPath)];
    if (!source) return [built];
    return this.#withOthers.has(runfilesPath) ? [source, built] : [source];
  }

  /** The start-up files that put each source directory before its import root. */
  startupItems({ libName, imports }: Plan, runfiles: string): [string, Item][] {
    const site = sitePackagesOf(libName);
    const pairs = [...this.#directories].flatMap(([name, source]) => [
      `${runfiles}/${name}`,
      source,
    ]);
    const lines = [...imports.before, ...imports.after]
      .map((runfilesPath) => `${this.directoryOf(runfilesPath) ?? ''}\n`)
      // Python reads this file in the locale's encoding. The module needs none of it.
      .filter((line) => /^[ -~]+\n$/.test(line));
    return [
      // For tools that run no Python. The name sorts before that of the hook's file.
      [`${site}/00-pylaunch-sources.pth`, textFile(lines.join(''))],
      [`${site}/01-pylaunch-sources.pth`, textFile('import _pylaunch_sources\n')],
      [`${site}/_pylaunch_sources.py`, textFile(START)],
      ['.pylaunch/sources', textFile(pairs.join('\0'))],
    ];
  }
}

/** The directory of the repository, if the runfile is a source file under its own name. */
function baseOf(runfilesPath: string, target: string): string | undefined {
  const inner = runfilesPath.slice(repositoryOf(runfilesPath).length);
  const isSource =
    target.startsWith('/') && target.endsWith(inner) && !OUTPUT_DIRECTORY.test(target);
  return inner && isSource ? target.slice(0, -inner.length) : undefined;
}
