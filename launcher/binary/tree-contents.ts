import { readlinkSync, statSync, type Stats } from 'node:fs';
import { unlessMissing } from '../../runfiles/errors.js';
import { wasNotUtf8 } from '../base/bytes.js';
import { LaunchError } from '../base/errors.js';
import { childPath, isWithin, nameOf, parentPath, toRelativePath } from '../base/relative-paths.js';
import { PACK_SUFFIX } from '../plan/wheels/packs.js';
import { onDisk } from '../read/tree/disk.js';
import type { Tree } from '../read/tree/tree.js';
import type { Kind } from '../read/tree/view.js';
import { PYCACHE, walk, type Walkable } from '../read/tree/walk.js';
import { strayFilesIn } from './stray-files.js';

export type TreeItem = { runfilesPath: string } & (
  | { kind: 'directory' }
  | { kind: 'symlink'; target: string }
  | { kind: 'file'; executable: boolean; implicitInits: boolean; size: number }
);

// The copy needs no manifest, and rules_python's own venv symlinks to the build machine's Python.
const LEFT_OUT = /^MANIFEST$|(^|\/)_[^/]*\.venv\/bin\/python[^/]*$/;

/**
 * What a self-contained copy of a tree holds, in a fixed order: symlinks that stay inside are kept,
 * and all others are followed. A tree from withoutStrayFiles() gives none of those.
 */
export function contentsOf(tree: Tree, skip?: (runfilesPath: string) => boolean): TreeItem[] {
  const disk = onDisk((runfilesPath) => tree.pathOf(runfilesPath));
  const strayFiles = strayFilesIn(tree);
  const isLeftOut = (runfilesPath: string): boolean =>
    LEFT_OUT.test(runfilesPath) || strayFiles.has(runfilesPath) || Boolean(skip?.(runfilesPath));
  const followed = new Set<string>();
  const scopeOf = (runfilesPath: string): string =>
    !runfilesPath || followed.has(runfilesPath) ? runfilesPath : scopeOf(parentPath(runfilesPath));
  const innerTargetOf = (symlink: string): string | undefined => {
    const target = readlinkSync(tree.pathOf(symlink));
    const goal = target.startsWith('/')
      ? undefined
      : toRelativePath(childPath(parentPath(symlink), target));
    return goal !== undefined && isWithin(goal, scopeOf(symlink)) ? target : undefined;
  };
  const items: TreeItem[] = [];
  walk(disk, '', {
    follows: (runfilesPath) => !isLeftOut(runfilesPath) && !innerTargetOf(runfilesPath),
    directory(runfilesPath, name, kind) {
      if (isLeftOut(runfilesPath) || isFromRun(disk, runfilesPath, name, kind)) return false;
      if (kind === 'symlink') followed.add(runfilesPath);
      if (runfilesPath) items.push({ runfilesPath, kind: 'directory' });
      return true;
    },
    file(runfilesPath, name, kind) {
      if (isLeftOut(runfilesPath) || isFromRun(disk, runfilesPath, name, kind)) return;
      const target = kind === 'symlink' ? innerTargetOf(runfilesPath) : undefined;
      items.push(
        target ? { runfilesPath, kind: 'symlink', target } : describeFile(tree, runfilesPath),
      );
    },
  });
  return items;
}

/** Gives the status of a runfile that has to be a file, or a symlink to one. */
export function requireFile(path: string): Stats {
  const stats = unlessMissing(() => statSync(path));
  if (stats?.isFile()) return stats;
  if (!stats && wasNotUtf8(path)) {
    const hint = 'rename it, or take it out of the runfiles';
    throw new LaunchError('bad-runfiles', `a runfile's name is not UTF-8: ${path}`, hint);
  }
  const problem = stats ? 'is a loop of symlinks, or neither file nor directory' : 'leads nowhere';
  throw new LaunchError('bad-runfiles', `a runfile ${problem}: ${path}`, 'build the target again');
}

function describeFile(tree: Tree, runfilesPath: string): TreeItem {
  const { size, mode } = requireFile(tree.pathOf(runfilesPath));
  const implicitInits = size === 0 && tree.isImplicitInit(runfilesPath);
  // Outside a sandbox, Bazel makes its implicit files executable.
  return {
    runfilesPath,
    kind: 'file',
    executable: !implicitInits && (mode & 0o111) !== 0,
    implicitInits,
    size,
  };
}

/** Bytecode that the build made is a symlink or a pack. The rest is from running the program. */
function isFromRun(disk: Walkable, runfilesPath: string, name: string, kind: Kind): boolean {
  const isBuilt = (entry: [string, Kind]): boolean =>
    entry[1] === 'symlink' || entry[0].endsWith(PACK_SUFFIX);
  if (nameOf(parentPath(runfilesPath)) === PYCACHE) return !isBuilt([name, kind]);
  return name === PYCACHE && kind === 'directory' && ![...disk.list(runfilesPath)].some(isBuilt);
}
