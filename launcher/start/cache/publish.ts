import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { errnoOf } from '../../../runfiles/errors.js';
import { textFile, writeItem, type Item, type Items } from '../venv/items.js';
import { CANARY, RECORD, USED, type EntryRecord } from './entry.js';
import type { Cache } from './location.js';
import { removeAll, stagingPath } from './staging.js';
import { ensurePrivateFolder, isPrivate, UntrustedFolder } from './trust.js';

const BLOCK_BYTES = 4096;

export interface Published {
  path: string;
  /** Relative paths whose modification time shows that the entry lost or changed something. */
  watched: string[];
}

/**
 * Makes sure that an entry is whole. A new one is built privately and appears by rename; one that
 * exists is repaired in place, since programs may be running from it.
 */
export function publish(
  cache: Cache,
  name: string,
  owner: Omit<EntryRecord, 'bytes'>,
  items: () => Items,
): Published {
  const path = `${cache.root}/${name}`;
  const fill = (folder: string, put: (path: string, item: Item) => void): string[] => {
    const watched = ['.'];
    let bytes = 0;
    put(`${folder}/${dirname(CANARY)}`, { kind: 'folder' });
    put(`${folder}/${CANARY}`, textFile(''));
    for (const [relative, item] of items()) {
      put(`${folder}/${relative}`, item);
      const size = item.kind === 'file' ? item.content.length : 1;
      bytes += Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
      if (isWatched(relative, item)) watched.push(relative);
    }
    put(`${folder}/${RECORD}`, textFile(JSON.stringify({ ...owner, bytes })));
    writeFileSync(`${folder}/${USED}`, `${process.ppid}\n`);
    return watched;
  };
  ensurePrivateFolder(dirname(path));
  if (!existsSync(path)) {
    const staging = stagingPath(cache);
    try {
      mkdirSync(staging, cache.isPassable ? 0o755 : 0o700);
      const watched = fill(staging, writeItem);
      if (renameUnlessTaken(staging, path)) return { path, watched };
    } finally {
      if (existsSync(staging)) removeAll(staging);
    }
  }
  ensurePrivateFolder(path);
  return { path, watched: fill(path, (each, item) => repair(cache, each, item)) };
}

/** Whether a warm launch looks at an item's date. */
export function isWatched(path: string, item: Item): boolean {
  if (item.kind === 'file') return item.content.length > 0;
  return item.kind === 'folder' && !item.isInner && !path.endsWith('__pycache__');
}

function renameUnlessTaken(from: string, to: string): boolean {
  try {
    renameSync(from, to);
    return true;
  } catch (error) {
    if (errnoOf(error) === 'ENOTEMPTY' || errnoOf(error) === 'EEXIST') return false;
    throw error;
  }
}

function repair(cache: Cache, path: string, item: Item): void {
  const found = lstatSync(path, { throwIfNoEntry: false });
  if (found?.isDirectory() && !isPrivate(found)) throw new UntrustedFolder(path);
  if (item.kind === 'folder') {
    if (found?.isDirectory()) return;
    if (found) removeAll(path);
    mkdirSync(path, { recursive: true });
    return;
  }
  const intact =
    item.kind === 'link'
      ? found?.isSymbolicLink() && readlinkSync(path) === item.target
      : found?.isFile() && isPrivate(found) && readFileSync(path).equals(Buffer.from(item.content));
  if (intact) return;
  if (found?.isDirectory()) removeAll(path);
  replaceItem(cache, path, item);
}

/** Readers see the old item or the new one, never a part. */
export function replaceItem(cache: Cache, path: string, item: Item): void {
  const scratch = stagingPath(cache);
  try {
    writeItem(scratch, item);
    renameSync(scratch, path);
  } catch (error) {
    removeAll(scratch);
    throw error;
  }
}
