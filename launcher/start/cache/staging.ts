import { lstatSync, readdirSync, readFileSync, readlinkSync, renameSync, rmSync } from 'node:fs';
import { errnoOf } from '../../../runfiles/errors.js';
import { unlessFailing } from '../../base/files.js';
import type { Cache } from './location.js';
import { ensurePrivateFolder, SEALED_PRIVATE } from './trust.js';

const ABANDONED_AFTER_MS = 60 * 60 * 1000;

let namespace: string | undefined;
const prepared = new Set<string>();

/** A new path in the cache for work that nobody else may see. Its name says whose it is. */
export function stagingPath({ root }: Pick<Cache, 'root'>): string {
  const folder = `${root}/tmp`;
  if (!prepared.has(folder)) ensurePrivateFolder(folder, SEALED_PRIVATE);
  prepared.add(folder);
  return `${folder}/${pidNamespace()}-${process.pid}-${Math.random().toString(36).slice(2)}`;
}

/** Takes a folder out of sight first, so that a kill cannot leave half of it in use. */
export function discard(cache: Pick<Cache, 'root'>, path: string): void {
  const doomed = stagingPath(cache);
  renameSync(path, doomed);
  removeAll(doomed);
}

/** Removes what killed processes left behind. */
export function collectLeftovers({ root }: Pick<Cache, 'root'>): void {
  for (const name of unlessFailing(() => readdirSync(`${root}/tmp`)) ?? []) {
    const [, space, pid] = /^(\d+)-(\d+)-\w+$/.exec(name) ?? [];
    if (!pid) continue;
    const path = `${root}/tmp/${name}`;
    unlessFailing(() => {
      // A PID from another sandbox or container means nothing here.
      const isDead = space === pidNamespace() && !isAlive(Number(pid));
      if (isDead || Date.now() - lstatSync(path).mtimeMs > ABANDONED_AFTER_MS) removeAll(path);
    });
  }
}

export function removeAll(path: string): void {
  rmSync(path, { recursive: true, force: true });
}

function pidNamespace(): string {
  namespace ??= unlessFailing(() => readlinkSync('/proc/self/ns/pid'))?.replace(/\D/g, '') ?? '0';
  return namespace;
}

function isAlive(pid: number): boolean {
  // In a container with no init, a killed process stays as a zombie.
  const status = unlessFailing(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  if (status) return !/\) Z [^)]*$/.test(status);
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) === 'EPERM';
  }
}
