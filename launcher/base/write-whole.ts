import { closeSync, mkdirSync, openSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { errnoOf } from '../../runfiles/errors.js';
import { withCleanUp } from './clean-up.js';
import { LaunchError } from './errors.js';
import { statIfAny } from './files.js';
import { newScratchPath } from './scratch.js';

/** The file appears whole or not at all, and a failure leaves the old one as it was. */
export async function writeWhole<T>(
  path: string,
  mode: number,
  write: (descriptor: number) => T | Promise<T>,
): Promise<T> {
  const refuse = (problem: string): LaunchError =>
    new LaunchError(
      'bad-output',
      `${problem}: ${path}`,
      'give -o a file in a writable directory with free space',
    );
  if (statIfAny(path)?.isFile() === false) throw refuse('the output exists and is not a file');
  const scratch = newScratchPath(dirname(path), '.pylaunch-output-');
  let descriptor: number | undefined;
  const removeScratch = (): void => {
    if (descriptor === undefined) return;
    closeSync(descriptor);
    rmSync(scratch, { force: true });
  };
  try {
    return await withCleanUp(removeScratch, async () => {
      mkdirSync(dirname(path), { recursive: true });
      descriptor = openSync(scratch, 'w', mode);
      const result = await write(descriptor);
      renameSync(scratch, path);
      return result;
    });
  } catch (error) {
    const isOutput = descriptor === undefined || isOutOfSpace(error);
    throw isOutput && errnoOf(error) ? refuse(`cannot write (${errnoOf(error)})`) : error;
  }
}

export function isOutOfSpace(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(errnoOf(error) ?? '');
}
