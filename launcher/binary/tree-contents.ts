import { readdirSync, readlinkSync, statSync, type Dirent, type Stats } from 'node:fs';
import { unlessMissing } from '../../runfiles/errors.js';
import { wasNotUtf8 } from '../base/bytes.js';
import { LaunchError } from '../base/errors.js';
import { childKey, isWithin, parentKey, toKey } from '../base/keys.js';
import type { Tree } from '../read/tree/tree.js';
import { leftoversIn } from './leftovers.js';

export type Content = { key: string } & (
  | { kind: 'folder' }
  | { kind: 'link'; target: string }
  | { kind: 'file'; executable: boolean; madeUp: boolean; size: number }
);

// The copy needs no manifest, and rules_python's own venv links to the build machine's Python.
const LEFT_OUT = /^MANIFEST$|(^|\/)_[^/]*\.venv\/bin\/python[^/]*$/;

/**
 * What a self-contained copy of a tree holds, in a fixed order: links that stay inside are kept,
 * and all others are followed. A tree from withoutLeftovers() gives none of those.
 */
export function* contentsOf(tree: Tree, skip?: (key: string) => boolean): Generator<Content> {
  const leftovers = leftoversIn(tree);
  function* visit(folder: string, scope: string, above: string[]): Generator<Content> {
    for (const entry of entriesOf(tree, folder)) {
      const key = childKey(folder, entry.name);
      if (LEFT_OUT.test(key) || leftovers.has(key) || skip?.(key)) continue;
      const path = tree.pathOf(key);
      const target = entry.isSymbolicLink() ? readlinkSync(path) : '/';
      const goal = target.startsWith('/') ? undefined : toKey(childKey(parentKey(key), target));
      if (goal !== undefined && isWithin(goal, scope)) {
        yield { key, kind: 'link', target };
        continue;
      }
      const stats = unlessMissing(() => statSync(path));
      const identity = `${stats?.dev}:${stats?.ino}`;
      if (stats?.isFile()) {
        const madeUp = stats.size === 0 && tree.isMadeUp(key);
        // Outside a sandbox, Bazel makes its made-up files executable.
        const executable = !madeUp && (stats.mode & 0o111) !== 0;
        yield { key, kind: 'file', executable, madeUp, size: stats.size };
      } else if (stats?.isDirectory() && !above.includes(identity)) {
        yield { key, kind: 'folder' };
        yield* visit(key, entry.isSymbolicLink() ? key : scope, [...above, identity]);
      } else {
        throw brokenRunfile(path, stats);
      }
    }
  }
  yield* visit('', '', []);
}

export function brokenRunfile(path: string, stats?: Stats): LaunchError {
  if (!stats && wasNotUtf8(path)) {
    const hint = 'rename it, or take it out of the runfiles';
    return new LaunchError('bad-runfiles', `a runfile's name is not UTF-8: ${path}`, hint);
  }
  const problem = stats ? 'is a loop of links, or neither file nor folder' : 'leads nowhere';
  return new LaunchError('bad-runfiles', `a runfile ${problem}: ${path}`, 'build the target again');
}

function entriesOf(tree: Tree, folder: string): Dirent[] {
  const list = (key: string): Dirent[] => readdirSync(tree.pathOf(key), { withFileTypes: true });
  // Bytecode that the build made is linked; the rest is left over from running the program.
  const isBuilt = (entry: Dirent): boolean => entry.isSymbolicLink();
  return list(folder)
    .filter((entry) => {
      if (folder.endsWith('/__pycache__')) return isBuilt(entry);
      const isCache = entry.name === '__pycache__' && entry.isDirectory();
      return !isCache || list(childKey(folder, entry.name)).some(isBuilt);
    })
    .sort((one, other) => (one.name < other.name ? -1 : 1));
}
