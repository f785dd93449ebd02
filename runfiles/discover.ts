import { existsSync, lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { unlessMissing } from './errors.js';
import { MAX_SYMLINK_HOPS } from './manifest.js';

/**
 * Where the runfiles tree of an executable may be, most likely first: beside it, around it, and
 * then the same for each symlink hop. The directories need not exist.
 */
export function candidateDirectories(executable: string): string[] {
  const candidates = new Set<string>();
  let path = executable;
  for (let hops = 0; hops <= MAX_SYMLINK_HOPS; hops++) {
    const physical = withRealParent(path);
    candidates.add(`${physical}.runfiles`);
    for (const spelling of [physical, resolve(path)]) {
      const end = spelling.lastIndexOf('.runfiles/');
      if (end >= 0) candidates.add(withRealParent(`${spelling.slice(0, end)}.runfiles`));
    }
    if (!unlessMissing(() => lstatSync(physical))?.isSymbolicLink()) break;
    const target = readlinkSync(physical);
    path = target.startsWith('/') ? target : `${dirname(physical)}/${target}`;
  }
  return [...candidates];
}

/** The manifest that Bazel wrote for a tree, if there is one. */
export function findManifest(directory: string): string | undefined {
  return [`${directory}_manifest`, `${directory}/MANIFEST`].find((file) => existsSync(file));
}

/** Resolves the symlinks above `path`, such as bazel-bin, and keeps its own name. */
export function withRealParent(path: string): string {
  const parent = dirname(path);
  return join(unlessMissing(() => realpathSync.native(parent)) ?? resolve(parent), basename(path));
}
