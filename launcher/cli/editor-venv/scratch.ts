import { existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { errnoOf } from '../../../runfiles/errors.js';
import { statIfAny, unlessFailing } from '../../base/files.js';

export interface Scratch {
  /** The venv that is being written, and later the old one that is being removed. */
  fresh: string;
  /** The old venv, whole, for the moment of the swap. */
  parked: string;
}

/** The folders beside a venv that one run of the command works in. */
export function scratchOf(location: string, pid = process.pid): Scratch {
  const fresh = `${dirname(location)}/.${basename(location)}.pylaunch-${pid}`;
  return { fresh, parked: `${fresh}.old` };
}

/** Undoes what runs that were interrupted or killed have left. */
export function repair(location: string, isWhole: (venv: string) => boolean): void {
  const names = unlessFailing(() => readdirSync(dirname(location))) ?? [];
  const pids = new Set(names.flatMap((name) => /\.pylaunch-(\d+)(\.old)?$/.exec(name)?.[1] ?? []));
  for (const pid of [...pids].map(Number).filter((each) => !isAnotherRun(each))) {
    const scratch = scratchOf(location, pid);
    if (existsSync(scratch.parked) && isVacant(location)) renameSync(scratch.parked, location);
    // Until the venv is back, the parked one may be all that has the user's packages.
    clear(scratch, isWhole(location));
  }
}

/** The parked venv loses its name first, so that half of it is never taken for a whole one. */
export function clear({ fresh, parked }: Scratch, withParked: boolean): void {
  rmSync(fresh, { recursive: true, force: true });
  if (!withParked || !existsSync(parked)) return;
  renameSync(parked, fresh);
  rmSync(fresh, { recursive: true, force: true });
}

export function isVacant(location: string): boolean {
  const stats = statIfAny(location);
  return !stats || (stats.isDirectory() && readdirSync(location).length === 0);
}

function isAnotherRun(pid: number): boolean {
  try {
    // In a container, every run may have the same PID.
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) === 'EPERM';
  }
}
