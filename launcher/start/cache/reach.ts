import { chmodSync, existsSync, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { currentUser, ensurePrivateFolder, SEALED_PRIVATE, SEALED_READABLE } from './trust.js';

const SEALED_PASSABLE = 0o1711;
const OTHERS_MAY_PASS = 0o001;

/** Whether this is root's launch of files that the program could still read after dropping root. */
export function mayDropRoot(runfiles: string): boolean {
  return currentUser() === 0 && isReachableWithoutRoot(dirname(runfiles));
}

export function isReachableWithoutRoot(path: string): boolean {
  if (!existsSync(path)) return isReachableWithoutRoot(dirname(path));
  for (let folder = realpathSync.native(path); folder !== '/'; folder = dirname(folder)) {
    const { uid, gid, mode } = statSync(folder);
    if (uid === 0 && !(mode & OTHERS_MAY_PASS) && !(gid !== 0 && mode & 0o010)) return false;
  }
  return true;
}

/** Lets other users reach an entry whose name they know, and nothing else. */
export function letOthersPass(root: string, isTemp: boolean): void {
  if (isTemp) chmodSync(dirname(root), SEALED_PASSABLE);
  if (statSync(root).mode & OTHERS_MAY_PASS) return;
  setMode(`${root}/plans`, SEALED_PRIVATE);
  for (const name of ['venvs', 'trees', 'apps', '.']) setMode(`${root}/${name}`, SEALED_PASSABLE);
}

/** Lets other users read the cache. They will trust it only if root owns it. */
export function shareCache(root: string, entries: string[]): void {
  for (const name of ['plans', '.']) setMode(`${root}/${name}`, SEALED_READABLE);
  for (const path of entries) chmodSync(path, 0o755);
}

function setMode(folder: string, mode: number): void {
  if (!ensurePrivateFolder(folder, mode)) chmodSync(folder, mode);
}
