import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmdirSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { COMMAND } from '../base/command-name.js';
import { LaunchError } from '../base/errors.js';
import { statIfAny, unlessFailing } from '../base/files.js';
import { findAdditions, pathsIn } from './added.js';
import { linkOrCopy } from './copy.js';
import { isBesideVenv, repair, scratchOf, swapIn } from './scratch.js';

/** Lists what we put into the directory, which also shows that the directory is ours. */
const INVENTORY = '.pylaunch/inventory';

/**
 * Builds a venv in a scratch directory and swaps it in. What the user added to the old one is kept.
 * @returns What `build` gave, and the `.dist-info` directories of installed packages that the new
 * venv's own have replaced.
 */
export function replaceDirectory<T>(
  location: string,
  build: (directory: string) => T,
): { built: T; replaced: string[] } {
  repair(location);
  const present = statIfAny(location);
  const isVacant = !present || (present.isDirectory() && readdirSync(location).every(isBesideVenv));
  if (!isOurs(location) && !isVacant) {
    const message = `exists and was not made by "${COMMAND} venv": ${location}`;
    throw new LaunchError(
      'bad-output',
      message,
      'name a new directory, or remove this one yourself',
    );
  }
  const fresh = scratchOf(location, 'new');
  try {
    mkdirSync(`${fresh}/.pylaunch`, { recursive: true });
    if (!present) chmodSync(location, 0o755);
    const built = build(fresh);
    // Were a power cut to empty this list, all our files would count as the user's.
    writeFileSync(`${fresh}/${INVENTORY}`, [...pathsIn(fresh)].join('\0'), { flush: true });
    const replaced = isOurs(location) ? carryOver(location, fresh) : [];
    swapIn(location);
    return { built, replaced };
  } finally {
    repair(location);
    // This succeeds only if the run has failed, and nobody else has put anything there.
    if (!present) unlessFailing(() => rmdirSync(location));
  }
}

function isOurs(venv: string): boolean {
  return existsSync(`${venv}/${INVENTORY}`);
}

function carryOver(old: string, fresh: string): string[] {
  const ours = new Set(readFileSync(`${old}/${INVENTORY}`, 'utf8').split('\0'));
  const { kept, replaced } = findAdditions(old, ours, fresh);
  for (const path of kept) {
    const [from, to] = [`${old}/${path}`, `${fresh}/${path}`];
    const stats = lstatSync(from);
    mkdirSync(stats.isDirectory() ? to : dirname(to), { recursive: true });
    if (stats.isSymbolicLink()) symlinkSync(readlinkSync(from), to);
    else if (!stats.isDirectory()) linkOrCopy(from, to);
  }
  return replaced;
}
