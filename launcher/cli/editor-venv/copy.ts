import {
  chmodSync,
  constants,
  copyFileSync,
  linkSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { unlessFailing } from '../../base/files.js';
import type { Tree } from '../../read/tree/tree.js';
import { contentsOf } from '../tree-contents.js';

/** As in a zip app, only the files that Bazel made up are read-only. */
export function copyTree(tree: Tree, to: string): void {
  mkdirSync(to);
  for (const content of contentsOf(tree)) {
    const path = `${to}/${content.key}`;
    if (content.kind === 'folder') mkdirSync(path);
    if (content.kind === 'link') symlinkSync(content.target, path);
    if (content.kind !== 'file') continue;
    copyFileSync(tree.pathOf(content.key), path, constants.COPYFILE_FICLONE);
    chmodSync(path, content.executable ? 0o755 : content.madeUp ? 0o444 : 0o644);
  }
}

/** Repeats a file or folder of the copy, with hard links so that it takes no more space. */
export function mirror(from: string, to: string): void {
  const stats = statSync(from, { throwIfNoEntry: false });
  if (stats?.isDirectory()) {
    mkdirSync(to);
    for (const name of readdirSync(from)) mirror(`${from}/${name}`, `${to}/${name}`);
  } else if (stats && stats.mode & 0o200) {
    const real = realpathSync(from);
    if (!unlessFailing(() => (linkSync(real, to), true))) copyFileSync(real, to);
  }
}
