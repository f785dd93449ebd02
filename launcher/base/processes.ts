import { errnoOf } from '../../runfiles/errors.js';

/** Whether the scratch files with this PID in their names may belong to a command that still runs. */
export function isAnotherRun(pid: number): boolean {
  try {
    // In a container, every run may have the same PID.
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) === 'EPERM';
  }
}
