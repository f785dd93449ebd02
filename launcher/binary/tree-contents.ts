import { readlinkSync, statSync, type Stats } from 'node:fs';
import { unlessMissing } from '../../runfiles/errors.js';
import { wasNotUtf8 } from '../base/bytes.js';
import { LaunchError } from '../base/errors.js';
import { childKey, isWithin, nameOf, parentKey, toKey } from '../base/keys.js';
import { PACK_SUFFIX } from '../plan/wheels/packs.js';
import { onDisk } from '../read/tree/disk.js';
import type { Tree } from '../read/tree/tree.js';
import type { Kind } from '../read/tree/view.js';
import { PYCACHE, walk, type Walkable } from '../read/tree/walk.js';
import { leftoversIn } from './leftovers.js';

export type TreeItem = { key: string } & (
  | { kind: 'directory' }
  | { kind: 'link'; target: string }
  | { kind: 'file'; executable: boolean; madeUp: boolean; size: number }
);

// The copy needs no manifest, and rules_python's own venv links to the build machine's Python.
const LEFT_OUT = /^MANIFEST$|(^|\/)_[^/]*\.venv\/bin\/python[^/]*$/;

/**
 * What a self-contained copy of a tree holds, in a fixed order: links that stay inside are kept,
 * and all others are followed. A tree from withoutLeftovers() gives none of those.
 */
export function contentsOf(tree: Tree, skip?: (key: string) => boolean): TreeItem[] {
  const disk = onDisk((key) => tree.pathOf(key));
  const leftovers = leftoversIn(tree);
  const isLeftOut = (key: string): boolean =>
    LEFT_OUT.test(key) || leftovers.has(key) || Boolean(skip?.(key));
  const followed = new Set<string>();
  const scopeOf = (key: string): string =>
    !key || followed.has(key) ? key : scopeOf(parentKey(key));
  const innerTargetOf = (link: string): string | undefined => {
    const target = readlinkSync(tree.pathOf(link));
    const goal = target.startsWith('/') ? undefined : toKey(childKey(parentKey(link), target));
    return goal !== undefined && isWithin(goal, scopeOf(link)) ? target : undefined;
  };
  const items: TreeItem[] = [];
  walk(disk, '', {
    follows: (key) => !isLeftOut(key) && !innerTargetOf(key),
    directory(key, name, kind) {
      if (isLeftOut(key) || isFromRun(disk, key, name, kind)) return false;
      if (kind === 'link') followed.add(key);
      if (key) items.push({ key, kind: 'directory' });
      return true;
    },
    file(key, name, kind) {
      if (isLeftOut(key) || isFromRun(disk, key, name, kind)) return;
      const target = kind === 'link' ? innerTargetOf(key) : undefined;
      items.push(target ? { key, kind: 'link', target } : describeFile(tree, key));
    },
  });
  return items;
}

/** Gives the status of a runfile that has to be a file, or a link to one. */
export function requireFile(path: string): Stats {
  const stats = unlessMissing(() => statSync(path));
  if (stats?.isFile()) return stats;
  if (!stats && wasNotUtf8(path)) {
    const hint = 'rename it, or take it out of the runfiles';
    throw new LaunchError('bad-runfiles', `a runfile's name is not UTF-8: ${path}`, hint);
  }
  const problem = stats ? 'is a loop of links, or neither file nor directory' : 'leads nowhere';
  throw new LaunchError('bad-runfiles', `a runfile ${problem}: ${path}`, 'build the target again');
}

function describeFile(tree: Tree, key: string): TreeItem {
  const { size, mode } = requireFile(tree.pathOf(key));
  const madeUp = size === 0 && tree.isMadeUp(key);
  // Outside a sandbox, Bazel makes its made-up files executable.
  return { key, kind: 'file', executable: !madeUp && (mode & 0o111) !== 0, madeUp, size };
}

/** Bytecode that the build made is a symlink or a pack. The rest is from running the program. */
function isFromRun(disk: Walkable, key: string, name: string, kind: Kind): boolean {
  const isBuilt = (entry: [string, Kind]): boolean =>
    entry[1] === 'link' || entry[0].endsWith(PACK_SUFFIX);
  if (nameOf(parentKey(key)) === PYCACHE) return !isBuilt([name, kind]);
  return name === PYCACHE && kind === 'directory' && ![...disk.list(key)].some(isBuilt);
}
