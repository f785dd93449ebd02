// A venv's directory may be a mount point, which cannot be renamed, in a parent that cannot be
// written. So a new venv is made inside the old one, and their contents change places. The name of
// the scratch directory says how far that got, and the next run finishes what a killed one began.
import { mkdirSync, readdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { unlessFailing } from '../base/files.js';
import { isAbandoned } from '../base/scratch.js';

type Stage = 'new' | 'ready' | 'arriving' | 'old';

const SCRATCH = /^\.pylaunch-(new|ready|arriving|old)-(\d+)$/;

/**
 * Whether an entry of the directory is no part of any venv. A file system's root has `lost+found`.
 */
export function isBesideVenv(name: string): boolean {
  return SCRATCH.test(name) || name === 'lost+found';
}

export function scratchOf(location: string, stage: Stage, pid = process.pid): string {
  return `${location}/.pylaunch-${stage}-${pid}`;
}

/** Puts this run's new venv, which has to be whole, in the place of the old one. */
export function swapIn(location: string): void {
  renameSync(scratchOf(location, 'new'), scratchOf(location, 'ready'));
  finish(location, process.pid);
}

/** Finishes or undoes the work of runs that have ended, this one included. */
export function repair(location: string): void {
  const names = unlessFailing(() => readdirSync(location)) ?? [];
  const pids = new Set(names.flatMap((name) => SCRATCH.exec(name)?.[2] ?? []).map(Number));
  for (const pid of pids) if (isAbandoned({ pid })) finish(location, pid);
}

function finish(location: string, pid: number): void {
  const at = (stage: Stage): string => scratchOf(location, stage, pid);
  const has = (stage: Stage): boolean => unlessFailing(() => readdirSync(at(stage))) !== undefined;
  if (has('ready')) {
    mkdirSync(at('old'), { recursive: true });
    moveContents(location, at('old'));
    renameSync(at('ready'), at('arriving'));
  }
  if (has('arriving')) {
    moveContents(at('arriving'), location);
    rmdirSync(at('arriving'));
  }
  for (const stage of ['new', 'old'] as const) rmSync(at(stage), { recursive: true, force: true });
}

function moveContents(from: string, to: string): void {
  for (const name of readdirSync(from))
    if (!isBesideVenv(name)) renameSync(`${from}/${name}`, `${to}/${name}`);
}
