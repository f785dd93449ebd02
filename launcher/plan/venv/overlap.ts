import { nameOf } from '../../base/relative-paths.js';
import type { TreeView } from '../../read/tree/view.js';
import type { Conflict, Contender } from '../wheels/conflicts.js';
import { Substance, substanceOf } from './init-files.js';

/** Careless wheels drop these beside their packages, and no program reads them there. */
const PAPERWORK =
  /^(authors|change(s|log)|copying|history|licen[cs]e|notice|readme)([-_.]\w+)?$|^py\.typed$/i;

export interface Outcome {
  /** One file, or every directory. */
  winners: string[];
  conflict?: Conflict;
}

/**
 * Decides between the runfiles paths, in import order, that several wheels offer for one venv path.
 */
export function settleOverlap(tree: TreeView, path: string, offers: string[]): Outcome {
  const directories = offers.filter((runfilesPath) => tree.isDirectory(runfilesPath));
  const files = offers.filter((runfilesPath) => !tree.isDirectory(runfilesPath));
  const lose = (winners: string[], losers: string[]): Outcome => ({
    winners,
    conflict: losers.length ? toConflict(tree, path, [winners[0] ?? '', ...losers]) : undefined,
  });
  if (directories[0] === offers[0]) return lose(directories, files);
  const [winner = '', ...rivals] = contendingFiles(tree, nameOf(path), files);
  return lose(
    [winner],
    [...rivals.filter((runfilesPath) => !tree.haveSameBytes(winner, runfilesPath)), ...directories],
  );
}

/** @param runfilesPaths The winner, and then the losers. */
function toConflict(tree: TreeView, path: string, runfilesPaths: string[]): Conflict {
  const owners = runfilesPaths.map((runfilesPath) => tree.ownerOf(runfilesPath));
  const isAmbiguous = new Set(owners).size < owners.length;
  const [winner, ...losers] = runfilesPaths.map((runfilesPath) => ({
    repository: tree.ownerOf(runfilesPath),
    offers: tree.isDirectory(runfilesPath) ? 'the folder' : 'the file',
    ...(isAmbiguous && { key: runfilesPath }),
  })) as [Contender, ...Contender[]];
  return { kind: 'path', subject: path, winner, losers, pinned: false };
}

function contendingFiles(tree: TreeView, name: string, files: string[]): string[] {
  if (PAPERWORK.test(name) && !name.endsWith('.py')) return files.slice(0, 1);
  if (name !== '__init__.py') return files;
  const substances = files.map((runfilesPath) => substanceOf(tree, runfilesPath));
  const highest = Math.max(...substances);
  const best = files.filter((_, index) => substances[index] === highest);
  return highest === Substance.code ? best : best.slice(0, 1);
}
