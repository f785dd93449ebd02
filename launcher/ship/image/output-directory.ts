import { mkdirSync, readdirSync, renameSync, rmdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { errnoOf } from '../../../runfiles/errors.js';
import { withCleanUp } from '../../base/clean-up.js';
import { LaunchError } from '../../base/errors.js';
import { statIfAny, unlessFailing } from '../../base/files.js';
import { isWithin } from '../../base/relative-paths.js';
import { newScratchPath, removeScratch } from '../../base/scratch.js';
import { isOutOfSpace } from '../../base/write-whole.js';
import { APP_LAYER, OUTPUT_NAME } from './layers.js';

const SCRATCH_PREFIX = '.pylaunch-layers-';

/**
 * Replaces the layers in a directory, which may be the working directory or a mount and so stays in
 * its place. Until all the new files are whole, the old ones are as they were.
 */
export async function replaceLayers<T>(
  directory: string,
  write: (scratch: string) => Promise<T>,
): Promise<T> {
  const old = listOwnFiles(directory);
  let made: string | undefined;
  let scratch: string | undefined;
  const cleanUp = (): void => {
    if (scratch) removeScratch(scratch);
    if (made) removeIfEmpty(resolve(directory), resolve(made));
  };
  try {
    return await withCleanUp(cleanUp, async () => {
      made = mkdirSync(directory, { recursive: true });
      const path = newScratchPath(directory, SCRATCH_PREFIX);
      mkdirSync(path);
      scratch = path;
      const result = await write(scratch);
      const fresh = readdirSync(scratch).sort();
      for (const name of fresh) renameSync(`${scratch}/${name}`, `${directory}/${name}`);
      for (const name of old) if (!fresh.includes(name)) removeScratch(`${directory}/${name}`);
      return result;
    });
  } catch (error) {
    if (!errnoOf(error) || (scratch && !isOutOfSpace(error))) throw error;
    const message = `cannot write (${errnoOf(error)}): ${directory}`;
    throw new LaunchError('bad-output', message, 'give -o a writable directory with free space');
  }
}

/** A stray tar would end up in the image, and a file of the user's is not ours to replace. */
function listOwnFiles(directory: string): string[] {
  const stats = statIfAny(directory);
  if (!stats) return [];
  const hint = 'give -o a new or empty directory, or one that holds only earlier layers';
  if (!stats.isDirectory())
    throw new LaunchError(
      'bad-output',
      `the output exists and is not a directory: ${directory}`,
      hint,
    );
  const entries = readdirSync(directory, { withFileTypes: true });
  const isScratch = (name: string): boolean => name.startsWith(SCRATCH_PREFIX);
  const wasOurs = entries.some(
    ({ name }) => name.startsWith(`${APP_LAYER}.tar`) || isScratch(name),
  );
  const other = entries.find(
    (entry) =>
      !isScratch(entry.name) && !(wasOurs && entry.isFile() && OUTPUT_NAME.test(entry.name)),
  );
  if (!other) return entries.map(({ name }) => name);
  const message = `the output directory holds other files: ${directory}/${other.name}`;
  throw new LaunchError('bad-output', message, hint);
}

/**
 * Removes a directory and those above it, up to `top`. Other jobs may have put files there by now.
 */
function removeIfEmpty(directory: string, top: string): void {
  for (let each = directory; isWithin(each, top); each = dirname(each))
    unlessFailing(() => rmdirSync(each));
}
