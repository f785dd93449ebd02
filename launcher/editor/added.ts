import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { LaunchError } from '../base/errors.js';
import { unlessFailing } from '../base/files.js';
import { childPath, parentPath } from '../base/relative-paths.js';
import { parseRecord } from '../plan/wheels/metadata.js';
import { normalizeName } from '../plan/wheels/wheels.js';
import { isBesideVenv } from './scratch.js';

const DIST_INFO = /^lib\/[^/]+\/site-packages\/([^/]+)-[^/-]+\.dist-info(?=\/|$)/;

export interface Additions {
  /** What goes over into the new venv; a directory comes before its contents. */
  kept: string[];
  /** The `.dist-info` directories of installed packages that give way to the binary's. */
  replaced: string[];
}

/**
 * Sorts out what the user put into the venv `old`. An installed package is kept or replaced as a
 * whole, since a mix of two versions is neither.
 * @param ours The paths that `old` was written with.
 */
export function findAdditions(old: string, ours: Set<string>, fresh: string): Additions {
  const kindIn = (root: string, path: string): 'directory' | 'file' | undefined => {
    const stats = unlessFailing(() => lstatSync(`${root}/${path}`, { throwIfNoEntry: false }));
    return stats && (stats.isDirectory() ? 'directory' : 'file');
  };
  const present = [...pathsIn(old)];
  const added = new Set(present.filter((path) => !ours.has(path)));
  const supplied = new Set([...pathsIn(fresh)].map(distributionAt));
  const installed = new Set([...added].flatMap((path) => DIST_INFO.exec(path)?.[0] ?? []));
  const replaced = [...installed].filter((directory) => supplied.has(distributionAt(directory)));
  const recordedIn = (directories: string[]): Set<string> =>
    new Set(directories.flatMap((directory) => readRecorded(old, directory)));
  const dropped = recordedIn(replaced);
  // pip may have put these where files of ours were.
  const staying = recordedIn([...installed].filter((directory) => !replaced.includes(directory)));
  const isKept = (path: string): boolean => {
    if (staying.has(path) && !kindIn(fresh, path)) return true;
    if (!added.has(path) || dropped.has(path)) return false;
    if (replaced.includes(DIST_INFO.exec(path)?.[0] ?? '')) return false;
    // Other directories come along with their contents.
    if (kindIn(old, path) === 'file') return true;
    return !kindIn(fresh, path) && readdirSync(`${old}/${path}`).length === 0;
  };
  const kept = present.filter(isKept);
  const isBlocked = (path: string): boolean =>
    path !== '' && (kindIn(fresh, path) === 'file' || isBlocked(parentPath(path)));
  const clash = kept.find((path) => kindIn(fresh, path) ?? isBlocked(path));
  if (!clash) return { kept, replaced };
  const message = `the new venv has no room for something that was added to the old one: ${old}/${clash}`;
  throw new LaunchError(
    'bad-output',
    message,
    'uninstall it, move it away, or name a new directory',
  );
}

export function* pathsIn(root: string, directory = ''): Generator<string> {
  for (const entry of readdirSync(childPath(root, directory), { withFileTypes: true })) {
    if (entry.name === '__pycache__' || entry.name === '.pylaunch') continue;
    if (!directory && isBesideVenv(entry.name)) continue;
    const path = childPath(directory, entry.name);
    yield path;
    if (entry.isDirectory()) yield* pathsIn(root, path);
  }
}

function distributionAt(path: string): string | undefined {
  const name = DIST_INFO.exec(path)?.[1];
  return name && normalizeName(name);
}

/** The paths in the venv that a `.dist-info` directory lists. */
function readRecorded(venv: string, directory: string): string[] {
  const text = unlessFailing(() => readFileSync(`${venv}/${directory}/RECORD`, 'utf8')) ?? '';
  return parseRecord(text).map((path) => posix.join(parentPath(directory), path));
}
