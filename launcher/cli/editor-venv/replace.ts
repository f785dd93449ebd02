import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname } from 'node:path';
import { LaunchError } from '../../base/errors.js';
import { statIfAny } from '../../base/files.js';
import { removeAll } from '../../start/cache/staging.js';
import { findAdditions, pathsIn } from './added.js';
import { linkOrCopy } from './copy.js';

/** Lists what we put into the folder, which also shows that the folder is ours. */
const INVENTORY = '.pylaunch/inventory';

/**
 * Builds a folder beside `location` and swaps it in. What the user added to the old one is kept.
 * @returns The `.dist-info` folders of installed packages that the new venv's own have replaced.
 */
export function replaceFolder(location: string, build: (folder: string) => void): string[] {
  const isOurs = existsSync(`${location}/${INVENTORY}`);
  const stats = statIfAny(location);
  if (stats && !isOurs && !(stats.isDirectory() && readdirSync(location).length === 0)) {
    const message = `exists and was not made by "pylaunch venv": ${location}`;
    throw new LaunchError('bad-output', message, 'name a new folder, or remove this one yourself');
  }
  mkdirSync(dirname(location), { recursive: true });
  const fresh = mkdtempSync(`${dirname(location)}/.${basename(location)}-`);
  try {
    chmodSync(fresh, 0o755);
    mkdirSync(`${fresh}/.pylaunch`);
    build(fresh);
    writeFileSync(`${fresh}/${INVENTORY}`, [...pathsIn(fresh)].join('\0'));
    const replaced = isOurs ? carryOver(location, fresh) : [];
    if (stats) renameSync(location, `${fresh}.old`);
    renameSync(fresh, location);
    removeAll(`${fresh}.old`);
    return replaced;
  } finally {
    removeAll(fresh);
  }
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
