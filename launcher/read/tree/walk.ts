import { childPath, nameOf } from '../../base/relative-paths.js';
import type { Kind, TreeView } from './view.js';

export const PYCACHE = '__pycache__';

export type Walkable = Pick<TreeView, 'list' | 'isDirectory' | 'identityOf'>;

export interface Visitor {
  /**
   * Whether to look behind a symlink, and enter it if it leads to a directory. By default, none is.
   */
  follows?(runfilesPath: string, name: string): boolean;
  /** Comes before the directory's contents, which `false` leaves out. */
  directory?(runfilesPath: string, name: string, kind: Kind): boolean | void;
  /**
   * Gets all that is not entered: files, other symlinks, and a symlink to a directory that is being
   * walked.
   */
  file?(runfilesPath: string, name: string, kind: Kind): void;
}

/** Visits `top` and all that is beneath it, in the order of the listings. `top` may be a symlink. */
export function walk(tree: Walkable, top: string, visitor: Visitor): void {
  const entered: string[] = [];
  const isLoop = (symlink: string): boolean =>
    entered.some((directory) => tree.identityOf(directory) === tree.identityOf(symlink));
  const visit = (runfilesPath: string, name: string, kind: Kind): void => {
    const isDirectory =
      kind === 'symlink'
        ? visitor.follows?.(runfilesPath, name) &&
          tree.isDirectory(runfilesPath) &&
          !isLoop(runfilesPath)
        : kind === 'directory';
    if (!isDirectory) return visitor.file?.(runfilesPath, name, kind);
    if (visitor.directory?.(runfilesPath, name, kind) === false) return;
    entered.push(runfilesPath);
    tree
      .list(runfilesPath)
      .forEach((innerKind, inner) => visit(childPath(runfilesPath, inner), inner, innerKind));
    entered.pop();
  };
  visit(top, nameOf(top), tree.isDirectory(top) ? 'directory' : 'file');
}

/**
 * The symlinks that a search follows. Nearly every runfile is a symlink, and to look behind each
 * costs too much. It enters each symlinked directory once, since a tree such as pnpm's has
 * countless ways to one.
 */
export function followsForSearch(tree: Walkable): Visitor['follows'] {
  const followed = new Set<string>();
  return (runfilesPath, name) => {
    const mayBeDirectory = !name.includes('.') || name.endsWith('libs');
    if (
      !mayBeDirectory ||
      !tree.isDirectory(runfilesPath) ||
      followed.has(tree.identityOf(runfilesPath))
    )
      return false;
    followed.add(tree.identityOf(runfilesPath));
    return true;
  };
}
