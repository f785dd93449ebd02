import {
  chmodSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname } from 'node:path';
import { LaunchError } from '../../base/errors.js';
import { statIfAny } from '../../base/files.js';
import { childKey, parentKey } from '../../base/keys.js';
import { removeAll } from '../../start/cache/staging.js';

/** Lists what we put into the folder, which also shows that the folder is ours. */
const INVENTORY = '.pylaunch/inventory';

/** Builds a folder beside `location` and swaps it in. What the user added to the old one is kept. */
export function replaceFolder(location: string, build: (folder: string) => void): void {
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
    writeFileSync(`${fresh}/${INVENTORY}`, [...pathsIn(fresh, () => true)].join('\0'));
    for (const path of isOurs ? findAdditions(location, fresh) : []) {
      mkdirSync(dirname(`${fresh}/${path}`), { recursive: true });
      cpSync(`${location}/${path}`, `${fresh}/${path}`, {
        recursive: true,
        verbatimSymlinks: true,
      });
    }
    if (stats) renameSync(location, `${fresh}.old`);
    renameSync(fresh, location);
    removeAll(`${fresh}.old`);
  } finally {
    removeAll(fresh);
  }
}

function findAdditions(location: string, fresh: string): string[] {
  const ours = new Set(readFileSync(`${location}/${INVENTORY}`, 'utf8').split('\0'));
  const added = [...pathsIn(location, (path) => ours.has(path))].filter((path) => !ours.has(path));
  const isTaken = (path: string): boolean =>
    lstatSync(`${fresh}/${path}`, { throwIfNoEntry: false }) !== undefined;
  const isBlocked = (path: string): boolean =>
    path !== '' &&
    (isBlocked(parentKey(path)) || (isTaken(path) && !lstatSync(`${fresh}/${path}`).isDirectory()));
  const clash = added.find((path) => isBlocked(path) || isTaken(path));
  if (!clash) return added;
  const message = `the new venv has no room for something that was added to the old one: ${location}/${clash}`;
  throw new LaunchError('bad-output', message, 'move it away, or name a new folder');
}

function* pathsIn(root: string, enter: (path: string) => boolean, folder = ''): Generator<string> {
  for (const entry of readdirSync(childKey(root, folder), { withFileTypes: true })) {
    if (entry.name === '__pycache__' || entry.name === '.pylaunch') continue;
    const path = childKey(folder, entry.name);
    yield path;
    if (entry.isDirectory() && enter(path)) yield* pathsIn(root, enter, path);
  }
}
