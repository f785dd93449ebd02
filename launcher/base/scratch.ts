// Scratch files say in their names whose they are, so that a later command can remove what a killed
// one left, and nothing else.
import { randomBytes } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import { errnoOf } from '../../runfiles/errors.js';
import { withCleanUp } from './clean-up.js';
import { statIfAny, unlessFailing } from './files.js';

const OWNER = /^([0-9a-f]+)-(\d+)-[0-9a-f]{8}$/;
/** For a PID of another machine or container, which means nothing here. */
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

const givenOut = new Set<string>();

/** Gives a new path in `directory`, after removing the abandoned ones with this prefix. */
export function newScratchPath(directory: string, prefix: string): string {
  for (const name of unlessFailing(() => readdirSync(directory)) ?? []) {
    const path = resolve(directory, name);
    if (name.startsWith(prefix) && isOwnAndAbandoned(path, name.slice(prefix.length)))
      unlessFailing(() => removeScratch(path));
  }
  const name = `${prefix}${pidSpace()}-${process.pid}-${randomBytes(4).toString('hex')}`;
  const path = resolve(directory, name);
  givenOut.add(path);
  return path;
}

export function removeScratch(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

export function inScratchDirectory<T>(use: (directory: string) => Promise<T>): Promise<T> {
  const directory = newScratchPath(tmpdir(), 'pylaunch-scratch-');
  mkdirSync(directory, 0o700);
  return withCleanUp(
    () => removeScratch(directory),
    () => use(directory),
  );
}

/** Who has made a scratch file. */
interface Maker {
  pid: number;
  /** Set if the PID may be of another machine or container. */
  foreignSinceMs?: number;
}

/** Whether no running command can still be working on a scratch file. */
export function isAbandoned({ pid, foreignSinceMs }: Maker): boolean {
  if (foreignSinceMs !== undefined) return Date.now() - foreignSinceMs > ABANDONED_AFTER_MS;
  try {
    // In a container, every run may have the same PID.
    return pid === process.pid || !process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) !== 'EPERM';
  }
}

function isOwnAndAbandoned(path: string, owner: string): boolean {
  const [, space, pid] = OWNER.exec(owner) ?? [];
  const stats = unlessFailing(() => lstatSync(path));
  if (!space || !stats || stats.uid !== process.geteuid?.() || givenOut.has(path)) return false;
  const foreignSinceMs = space === pidSpace() ? undefined : stats.mtimeMs;
  return isAbandoned({ pid: Number(pid), foreignSinceMs });
}

function pidSpace(): string {
  return crc32(`${hostname()} ${statIfAny('/proc/self/ns/pid')?.ino}`).toString(16);
}
