import { readdirSync, type Dirent } from 'node:fs';
import { statIfAny } from '../../base/files.js';
import type { Kind, Listing } from './view.js';
import type { Walkable } from './walk.js';

/**
 * Directories as they are, with their bytecode. Unlike a Tree, it fails on one that it cannot read.
 */
export function onDisk(pathOf: (runfilesPath: string) => string): Walkable {
  return {
    list: (runfilesPath) => toListing(readdirSync(pathOf(runfilesPath), { withFileTypes: true })),
    isDirectory: (runfilesPath) => statIfAny(pathOf(runfilesPath))?.isDirectory() === true,
    identityOf(runfilesPath) {
      const stats = statIfAny(pathOf(runfilesPath));
      return `${stats?.dev}:${stats?.ino}`;
    },
  };
}

export function toListing(entries: Dirent[]): Listing {
  const sorted = entries.sort((one, other) => (one.name < other.name ? -1 : 1));
  return new Map(sorted.map((entry) => [entry.name, kindOf(entry)]));
}

function kindOf(entry: Dirent): Kind {
  return entry.isSymbolicLink() ? 'symlink' : entry.isDirectory() ? 'directory' : 'file';
}
