import { readFileSync, statSync } from 'node:fs';
import { errnoOf } from '../../../runfiles/errors.js';
import { decodeText } from '../../../runfiles/text.js';
import { LaunchError } from '../../base/errors.js';
import { SyntaxProblem } from './markers.js';
import type { Requirement } from './requirement.js';

const MAX_LOCK_BYTES = 64 << 20;

export interface Locked extends Omit<Requirement, 'extras'> {
  /** The file, and the line if the format has lines. */
  where: string;
}

/** @param where The place that names the file, if not the command line. */
export function readLockText(file: string, where?: string): string {
  const refuse = (problem: string, hint: string): LaunchError =>
    new LaunchError('bad-lock', `${where ? `${where}: ` : ''}${problem}: ${file}`, hint);
  try {
    if (statSync(file).size > MAX_LOCK_BYTES) {
      throw refuse(`larger than ${MAX_LOCK_BYTES >> 20} MiB`, 'check that this is a lock file');
    }
    return decodeText(readFileSync(file));
  } catch (error) {
    if (!errnoOf(error)) throw error;
    throw refuse(`cannot read the lock (${errnoOf(error)})`, 'check the path and its permissions');
  }
}

/** Gives a syntax problem the place where it stands. */
export function at<T>(where: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof SyntaxProblem)) throw error;
    const hint = 'correct it, or write the lock again with the tool that made it';
    throw new LaunchError('bad-lock', `${where}: ${error.message}`, hint);
  }
}
