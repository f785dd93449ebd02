import { chmodSync, lstatSync, mkdirSync, statSync, type Stats } from 'node:fs';

const STICKY = 0o1000;
/** Numeric chmod clears the sticky bit, and that is all of a mode that the shell head can see. */
export const SEALED_PRIVATE = STICKY | 0o700;
export const SEALED_READABLE = STICKY | 0o755;

/** Makes the launcher try its next cache folder. */
export class UntrustedFolder extends Error {
  constructor(path: string) {
    super(`another user owns it or can write to it: ${path}`);
  }
}

export function currentUser(): number {
  return process.geteuid?.() ?? 0;
}

export function isPrivate(stats: Stats): boolean {
  return stats.uid === currentUser() && (stats.isSymbolicLink() || (stats.mode & 0o022) === 0);
}

/** Makes a folder that only this user can write to, or checks the one that is there. */
export function ensurePrivateFolder(path: string, mode = SEALED_READABLE): boolean {
  const isNew = mkdirSync(path, { recursive: true, mode }) !== undefined;
  const stats = lstatSync(path);
  if (!stats.isDirectory() || !isPrivate(stats)) throw new UntrustedFolder(path);
  // Not every system lets mkdir set the bit.
  if (isNew && !(stats.mode & STICKY)) chmodSync(path, mode);
  return isNew;
}

/** A folder that the user named may be shared in the way that /tmp is. */
export function checkSharedFolder(path: string): void {
  const { uid, gid, mode } = statSync(path);
  const groupIsOwn = gid === process.getegid?.() && gid === currentUser() && uid === gid;
  const isOpen = mode & (groupIsOwn ? 0o002 : 0o022) && !(mode & STICKY);
  if (isOpen || !isTrustedOwner(uid)) throw new UntrustedFolder(path);
}

export function isTrustedOwner(uid: number): boolean {
  // Inside a sandbox's user namespace, root's files belong to some other number.
  return uid === currentUser() || uid === 0 || uid === statSync('/').uid;
}
