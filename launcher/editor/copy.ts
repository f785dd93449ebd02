import {
  chmodSync,
  constants,
  copyFileSync,
  linkSync,
  mkdirSync,
  readlinkSync,
  symlinkSync,
} from 'node:fs';
import { unlessFailing } from '../base/files.js';
import type { Progress } from '../base/progress.js';
import { contentsOf, type TreeItem } from '../binary/tree-contents.js';
import type { Tree } from '../read/tree/tree.js';
import { writeItem, type Item } from '../start/venv/items.js';

/** Making a file takes about as long as copying this many bytes. */
const BYTES_PER_FILE = 1 << 16;

/** As in a zip app, only implicit `__init__.py` files are read-only. */
export function copyTree(tree: Tree, to: string, progress: Progress): void {
  const contents = contentsOf(tree);
  const workOf = (content: TreeItem): number =>
    BYTES_PER_FILE + (content.kind === 'file' ? content.size : 0);
  const total = contents.reduce((sum, content) => sum + workOf(content), 0);
  let done = 0;
  mkdirSync(to);
  for (const content of contents) {
    progress('Copying', done, total);
    done += workOf(content);
    const path = `${to}/${content.runfilesPath}`;
    if (content.kind === 'directory') mkdirSync(path);
    if (content.kind === 'symlink') symlinkSync(content.target, path);
    if (content.kind !== 'file') continue;
    const mode = content.executable ? 0o755 : content.implicitInits ? 0o444 : 0o644;
    copyFile(tree.pathOf(content.runfilesPath), path, mode);
  }
}

export function copyRunfile(tree: Tree, runfilesPath: string, to: string): void {
  copyFile(
    tree.pathOf(runfilesPath),
    to,
    (tree.stat(runfilesPath)?.mode ?? 0) & 0o111 ? 0o755 : 0o644,
  );
}

export function copyFile(from: string, to: string, mode: number): void {
  copyFileSync(from, to, constants.COPYFILE_FICLONE);
  chmodSync(to, mode);
}

/** A hard link takes no more space. */
export function linkOrCopy(from: string, to: string): void {
  if (!unlessFailing(() => (linkSync(from, to), true))) copyFileSync(from, to);
}

/**
 * Shares a symlink with the last venv if that has the same at `former`. A long symlink has a block
 * of its own, and to take one and free another is most of a second run's work.
 */
export function writeAgain(path: string, item: Item, former: string): void {
  // On macOS, a hard link would be to the file behind the symlink.
  const isShared =
    item.kind === 'symlink' &&
    process.platform === 'linux' &&
    unlessFailing(() => shareLink(former, path, item.target));
  if (!isShared) writeItem(path, item);
}

function shareLink(former: string, path: string, target: string): boolean {
  if (readlinkSync(former) !== target) return false;
  linkSync(former, path);
  return true;
}
