import { nameOf } from '../../base/keys.js';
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

/** Decides between the keys, in import order, that several wheels offer for one venv path. */
export function settleOverlap(tree: TreeView, path: string, offers: string[]): Outcome {
  const directories = offers.filter((key) => tree.isDirectory(key));
  const files = offers.filter((key) => !tree.isDirectory(key));
  const lose = (winners: string[], losers: string[]): Outcome => ({
    winners,
    conflict: losers.length ? toConflict(tree, path, [winners[0] ?? '', ...losers]) : undefined,
  });
  if (directories[0] === offers[0]) return lose(directories, files);
  const [winner = '', ...rivals] = contendingFiles(tree, nameOf(path), files);
  return lose(
    [winner],
    [...rivals.filter((key) => !tree.haveSameBytes(winner, key)), ...directories],
  );
}

/** @param keys The winner, and then the losers. */
function toConflict(tree: TreeView, path: string, keys: string[]): Conflict {
  const owners = keys.map((key) => tree.ownerOf(key));
  const isAmbiguous = new Set(owners).size < owners.length;
  const [winner, ...losers] = keys.map((key) => ({
    repository: tree.ownerOf(key),
    offers: tree.isDirectory(key) ? 'the folder' : 'the file',
    ...(isAmbiguous && { key }),
  })) as [Contender, ...Contender[]];
  return { kind: 'path', subject: path, winner, losers, pinned: false };
}

function contendingFiles(tree: TreeView, name: string, files: string[]): string[] {
  if (PAPERWORK.test(name) && !name.endsWith('.py')) return files.slice(0, 1);
  if (name !== '__init__.py') return files;
  const substances = files.map((key) => substanceOf(tree, key));
  const highest = Math.max(...substances);
  const best = files.filter((_, index) => substances[index] === highest);
  return highest === Substance.code ? best : best.slice(0, 1);
}
