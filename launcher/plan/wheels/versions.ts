import { LaunchError } from '../../base/errors.js';
import { appendTo } from '../../base/groups.js';
import { childPath, toRelativePath } from '../../base/relative-paths.js';
import { canonicalVersion } from '../../base/version.js';
import type { TreeView } from '../../read/tree/view.js';
import type { Conflict, Contender } from './conflicts.js';
import { exactVersion, readRecord, type Distribution } from './metadata.js';
import { normalizeName, type Wheel } from './wheels.js';

export interface Selection {
  wheels: Wheel[];
  dropped: Wheel[];
  /** Runfiles paths to leave out of a wheel that is otherwise kept. */
  hidden: string[];
  conflicts: Conflict[];
}

interface Copy extends Contender {
  wheel: Wheel;
  distribution: Distribution;
}

/** Keeps exactly one copy of each distribution: the pinned one, or else the first. */
export function selectVersions(
  tree: TreeView,
  all: Wheel[],
  pins: Record<string, string>,
): Selection {
  const pinned = new Map(Object.entries(pins).map(([name, pin]) => [normalizeName(name), pin]));
  const losing = new Set<Distribution>();
  const conflicts: Conflict[] = [];
  for (const [name, rivals] of groupCopies(all)) {
    if (rivals.length < 2) continue;
    const copies = rivals.map((copy) => ({
      ...copy,
      offers: exactVersion(tree, copy.distribution),
    }));
    const pin = pinned.get(name);
    const winner = pickWinner(name, copies, pin);
    // Copies within one directory cannot be told apart.
    const others = copies.filter((copy) => copy.wheel !== winner.wheel);
    others.forEach((copy) => losing.add(copy.distribution));
    const isLikeWinner = (copy: Copy): boolean =>
      isVersion(copy, winner.offers) && entryPointsOf(tree, copy) === entryPointsOf(tree, winner);
    const losers = others.filter((copy) => !isLikeWinner(copy)).map(toContender);
    if (!losers.length) continue;
    const settled = pin !== undefined;
    conflicts.push({
      kind: 'version',
      subject: name,
      winner: toContender(winner),
      losers,
      pinned: settled,
    });
  }
  const hidden: string[] = [];
  const dropped: Wheel[] = [];
  const wheels = all.flatMap((wheel) => {
    const kept = wheel.distributions.filter((each) => !losing.has(each));
    if (kept.length === wheel.distributions.length) return wheel;
    if (kept.length === 0) {
      dropped.push(wheel);
      return [];
    }
    const shared = new Set(kept.flatMap((each) => filesOf(tree, wheel, each)));
    for (const loser of wheel.distributions.filter((each) => losing.has(each))) {
      for (const runfilesPath of filesOf(tree, wheel, loser))
        if (!shared.has(runfilesPath)) hidden.push(runfilesPath);
    }
    return { ...wheel, distributions: kept };
  });
  return { wheels, dropped, hidden, conflicts };
}

function groupCopies(wheels: Wheel[]): Map<string, Copy[]> {
  const byName = new Map<string, Copy[]>();
  for (const wheel of wheels) {
    for (const distribution of wheel.distributions) {
      const { name, repository, version: offers } = distribution;
      appendTo(byName, name, { wheel, distribution, repository, offers });
    }
  }
  return byName;
}

function pickWinner(name: string, copies: Copy[], pin: string | undefined): Copy {
  const first = copies[0] as Copy;
  if (pin === undefined || copies.every((copy) => isVersion(copy, first.offers))) return first;
  // As with pip's ==, a pin without a local part also accepts 2.1+cpu.
  const winner =
    copies.find((copy) => isVersion(copy, pin)) ??
    copies.find((copy) => isVersion({ ...copy, offers: copy.offers.split('+')[0] ?? '' }, pin));
  if (winner) return winner;
  const offered = copies.slice(0, 8).map((copy) => `${copy.offers} from ${copy.repository}`);
  throw new LaunchError(
    'conflict',
    `"pins" asks for ${name} ${pin}, but the dependencies have ${offered.join(', ')}`,
    'pin one of those versions in the settings, or depend on the pinned one',
  );
}

function isVersion({ offers }: Contender, version: string): boolean {
  return canonicalVersion(offers) === canonicalVersion(version);
}

function entryPointsOf(tree: TreeView, { distribution }: Copy): string {
  return tree.readText(`${distribution.runfilesPath}/entry_points.txt`) ?? '';
}

function toContender({ repository, offers }: Copy): Contender {
  return { repository, offers };
}

function filesOf(tree: TreeView, wheel: Wheel, distribution: Distribution): string[] {
  const recorded = readRecord(tree, distribution).map((path) =>
    toRelativePath(childPath(wheel.runfilesPath, path)),
  );
  return [
    distribution.runfilesPath,
    ...recorded.filter((runfilesPath) => runfilesPath !== undefined),
  ];
}
