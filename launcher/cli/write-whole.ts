import { closeSync, mkdirSync, openSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { errnoOf } from '../../runfiles/errors.js';
import { LaunchError } from '../base/errors.js';
import { statIfAny } from '../base/files.js';

export const ENDING_SIGNALS = ['SIGHUP', 'SIGINT', 'SIGTERM'] as const;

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
  const abandon = (signal: NodeJS.Signals): void => {
    rmSync(scratch, { force: true });
    process.kill(process.pid, signal);
  };
  for (const signal of ENDING_SIGNALS) process.once(signal, abandon);
  let descriptor: number | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    descriptor = openSync(scratch, 'w', mode);
    const result = await write(descriptor);
    renameSync(scratch, path);
    return result;
  } catch (error) {
    if (descriptor !== undefined) rmSync(scratch, { force: true });
    const isOutput = descriptor === undefined || errnoOf(error) === 'ENOSPC';
    throw isOutput && errnoOf(error) ? refuse(`cannot write (${errnoOf(error)})`) : error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
