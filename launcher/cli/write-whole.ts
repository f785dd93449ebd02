import { closeSync, mkdirSync, openSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { errnoOf } from '../../runfiles/errors.js';
import { LaunchError } from '../base/errors.js';
import { statIfAny } from '../base/files.js';

export const ENDING_SIGNALS = ['SIGHUP', 'SIGINT', 'SIGTERM'] as const;

const pendingCleanUps = new Set<() => void>();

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
      'give -o a file in a writable folder with free space',
    );
  if (statIfAny(path)?.isFile() === false) throw refuse('the output exists and is not a file');
  const scratch = `${dirname(path)}/.${basename(path)}.${process.pid}`;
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

/** Cleans up when the work ends, and also when a signal ends the process during it. */
export async function withCleanUp<T>(cleanUp: () => void, work: () => Promise<T>): Promise<T> {
  if (!pendingCleanUps.size) for (const signal of ENDING_SIGNALS) process.once(signal, endBy);
  pendingCleanUps.add(cleanUp);
  try {
    return await work();
  } finally {
    pendingCleanUps.delete(cleanUp);
    if (!pendingCleanUps.size) for (const signal of ENDING_SIGNALS) process.off(signal, endBy);
    cleanUp();
  }
}

function endBy(signal: NodeJS.Signals): void {
  for (const cleanUp of [...pendingCleanUps].reverse()) cleanUp();
  process.kill(process.pid, signal);
}
