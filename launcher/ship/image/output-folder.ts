import { mkdirSync, readdirSync, renameSync, rmdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { errnoOf } from '../../../runfiles/errors.js';
import { withCleanUp } from '../../base/clean-up.js';
import { LaunchError } from '../../base/errors.js';
import { statIfAny, unlessFailing } from '../../base/files.js';
import { isWithin } from '../../base/keys.js';
import { newScratchPath, removeScratch } from '../../base/scratch.js';
import { isOutOfSpace } from '../../base/write-whole.js';
import { APP_LAYER, OUTPUT_NAME } from './layers.js';

const SCRATCH_PREFIX = '.pylaunch-layers-';

/**
 * Replaces the layers in a folder, which may be the working folder or a mount and so stays in its
 * place. Until all the new files are whole, the old ones are as they were.
 */
export async function replaceLayers<T>(
  folder: string,
  write: (scratch: string) => Promise<T>,
): Promise<T> {
  const old = listOwnFiles(folder);
  let made: string | undefined;
  let scratch: string | undefined;
  const cleanUp = (): void => {
    if (scratch) removeScratch(scratch);
    if (made) removeIfEmpty(resolve(folder), resolve(made));
  };
  try {
    return await withCleanUp(cleanUp, async () => {
      made = mkdirSync(folder, { recursive: true });
      const path = newScratchPath(folder, SCRATCH_PREFIX);
      mkdirSync(path);
      scratch = path;
      const result = await write(scratch);
      const fresh = readdirSync(scratch).sort();
      for (const name of fresh) renameSync(`${scratch}/${name}`, `${folder}/${name}`);
      for (const name of old) if (!fresh.includes(name)) removeScratch(`${folder}/${name}`);
      return result;
    });
  } catch (error) {
    if (!errnoOf(error) || (scratch && !isOutOfSpace(error))) throw error;
    const message = `cannot write (${errnoOf(error)}): ${folder}`;
    throw new LaunchError('bad-output', message, 'give -o a writable folder with free space');
  }
}

/** A stray tar would end up in the image, and a file of the user's is not ours to replace. */
function listOwnFiles(folder: string): string[] {
  const stats = statIfAny(folder);
  if (!stats) return [];
  const hint = 'give -o a new or empty folder, or one that holds only earlier layers';
  if (!stats.isDirectory())
    throw new LaunchError('bad-output', `the output exists and is not a folder: ${folder}`, hint);
  const entries = readdirSync(folder, { withFileTypes: true });
  const isScratch = (name: string): boolean => name.startsWith(SCRATCH_PREFIX);
  const wasOurs = entries.some(
    ({ name }) => name.startsWith(`${APP_LAYER}.tar`) || isScratch(name),
  );
  const other = entries.find(
    (entry) =>
      !isScratch(entry.name) && !(wasOurs && entry.isFile() && OUTPUT_NAME.test(entry.name)),
  );
  if (!other) return entries.map(({ name }) => name);
  const message = `the output folder holds other files: ${folder}/${other.name}`;
  throw new LaunchError('bad-output', message, hint);
}

/** Removes a folder and those above it, up to `top`. Other jobs may have put files there by now. */
function removeIfEmpty(folder: string, top: string): void {
  for (let each = folder; isWithin(each, top); each = dirname(each))
    unlessFailing(() => rmdirSync(each));
}
