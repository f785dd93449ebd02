import { posix } from 'node:path';
import { isWithin, parentPath } from '../base/relative-paths.js';
import type { PlanRecord } from '../plan/file/format.js';
import type { Plan } from '../plan/plan.js';
import type { Copies, Copy } from '../plan/venv/copies.js';
import { sitePackagesOf, type LayoutNode } from '../plan/venv/merge.js';
import { idOf, type Place } from '../plan/venv/place.js';
import { parsePythonRange } from '../read/settings/python-range.js';
import { RELEASES } from '../read/spec/releases.js';
import type { TreeView } from '../read/tree/view.js';
import { commandOf } from './command/command.js';
import { ENTRY_POINT_FILE, HOOK, READS_BOTH_FILES, type StartupTarget } from './venv/hook-files.js';
import type { Item } from './venv/items.js';
import { interpreterSymlinkOf, venvItems } from './venv/render.js';

/** A plan is free of the interpreter's version, so this stands for `python3.N` while it is made. */
export const NEUTRAL_LIB_NAME = 'python';

const SITE = sitePackagesOf(NEUTRAL_LIB_NAME);
const LIB = posix.dirname(SITE);
/** The writer makes these itself. */
const SKELETON = new Set(['bin', 'include', 'lib', LIB, SITE]);

/** The symlinks of a package with more files would slow a test that imports only a part of it. */
const LARGE_PACKAGE_FILES = 1000;

export interface RecordOptions extends Pick<StartupTarget, 'isCopy' | 'givenInits'> {
  /** Through a symlink to such a directory, a local test could write into a fetched repository. */
  isFetchedDirectory?: (runfilesPath: string) => boolean;
  copies?: Copies;
}

/** All that the writer needs to make a plan's venv and start its program. */
export function toPlanRecords(tree: TreeView, plan: Plan, options: RecordOptions): PlanRecord[] {
  const { spec, settings, libraries } = plan;
  const { isCopy, givenInits } = options;
  const items = [...venvItems(plan, { runfiles: '', hookSource: '', isCopy, givenInits })];
  const { requiresPython = '' } = settings;
  return [
    ['target', spec.target, spec.isForecast ? '' : (plan.entry.file ?? '')],
    ['python', interpreterSymlinkOf(plan), settings.isolated ? 'isolated' : ''],
    // Some rules_python releases start the interpreter in a venv of their own, which ours replaces.
    ['shuns', RELEASES.siteInit],
    ...(parsePythonRange(requiresPython) ?? []).map(({ from, to, negated }): PlanRecord => [
      'version',
      requiresPython,
      `${from.join('.')} ${to.join('.')} ${Number(negated)}`,
    ]),
    ...libraries.searchPath.map((place): PlanRecord => [
      'library',
      renderPlace(place),
      libraries.supplies.get(idOf(place))?.join('/'),
    ]),
    ...libraries.unexported.map((place): PlanRecord => ['private', renderPlace(place)]),
    ...(libraries.rpathSubstitutes ?? []).map((place): PlanRecord => [
      'stand-in',
      renderPlace(place),
    ]),
    ['not-for', ENTRY_POINT_FILE, READS_BOTH_FILES.join(' ')],
    ...toCommandRecords(plan),
    ...items.flatMap(([path, item]) => (SKELETON.has(path) ? [] : toRecords(plan, path, item))),
    ...[...plan.layout].flatMap(([path, node]) =>
      toSymlinkTreeRecords(tree, plan, [path, node], options),
    ),
  ];
}

function toCommandRecords(plan: Plan): PlanRecord[] {
  const { values, flags, exported, unassignable } = commandOf(plan);
  const given = Object.entries(values).filter(([, value]) => value);
  return [
    ...given.map((pair): PlanRecord => ['start', ...pair]),
    ...flags.map(({ text, place }): PlanRecord => ['flag', text, place && renderPlace(place)]),
    ...exported.map((pair): PlanRecord => ['export', ...pair]),
    ...unassignable.map((pair): PlanRecord => ['env', ...pair]),
    ...plan.libraries.fallback.map((place): PlanRecord => ['fallback', renderPlace(place)]),
  ];
}

function toRecords({ spec }: Plan, venvPath: string, item: Item): PlanRecord[] {
  const path = fromSite(venvPath);
  if (item.kind === 'directory') return [['folder', path]];
  if (item.kind === 'symlink') {
    const isAlias = !item.target.startsWith('/');
    return [isAlias ? ['alias', path, item.target] : ['link', path, item.target.slice(1)]];
  }
  if (item.executable) return [['script', path, Buffer.from(item.content).toString('hex')]];
  const file: PlanRecord = [
    path === `${HOOK}/__init__.py` ? 'hook' : 'file',
    path,
    item.content.toString(),
  ];
  // A build cannot tell whether its release of rules_python writes build data.
  const isGuess = path === 'bazel_binary_info.py' && spec.isForecast;
  return isGuess ? [file, ['optional', path, spec.buildData]] : [file];
}

/** Says when a symlink has to become a symlink tree, and whether that can wait for an import. */
function toSymlinkTreeRecords(
  tree: TreeView,
  { libraries }: Plan,
  [venvPath, node]: [string, LayoutNode],
  { isFetchedDirectory, copies }: RecordOptions,
): PlanRecord[] {
  if (node.kind !== 'symlink') return [];
  const { runfilesPath, implicitInits = [], needsTreeFor } = node;
  const [path, copy] = [fromSite(venvPath), copies?.get(venvPath)];
  const as = (kind: PlanRecord[0], values: string[]): PlanRecord[] =>
    values.map((value) => [kind, path, value]);
  const isPackage = isWithin(venvPath, SITE);
  const isNeededByCode = Boolean(needsTreeFor ?? (isPackage && isFetchedDirectory?.(runfilesPath)));
  const causes = [
    ...implicitInits,
    ...(isNeededByCode || (copy && tree.isDirectory(runfilesPath)) ? [runfilesPath] : []),
  ];
  const allowsWaiting =
    needsTreeFor === 'rpaths' ? Boolean(libraries.rpathSubstitutes) : !needsTreeFor;
  const canWait = causes.length > 0 && isPackage && allowsWaiting && !copy?.isRequested;
  const owners = copy && canWait && !isNeededByCode ? ownersOfAssets(tree, runfilesPath, copy) : [];
  return [
    ...as('absent', causes),
    ...as('copy', copy?.runfilesPaths ?? []),
    ...as('folded', canWait ? [needsTreeFor ?? ''] : []),
    ...as(
      'expand-for',
      owners.map((owner) => path + owner.slice(runfilesPath.length)),
    ),
  ];
}

/** In a large package, the subpackages that hold the web assets. */
function ownersOfAssets(tree: TreeView, runfilesPath: string, { runfilesPaths }: Copy): string[] {
  const isLarge =
    !runfilesPaths.includes(runfilesPath) &&
    tree.countFilesBeneath(runfilesPath) > LARGE_PACKAGE_FILES;
  const ownerOf = (inner: string): string =>
    inner === runfilesPath || tree.kindOf(`${inner}/__init__.py`)
      ? inner
      : ownerOf(parentPath(inner));
  return isLarge ? [...new Set(runfilesPaths.map(ownerOf))] : [];
}

function fromSite(path: string): string {
  if (isWithin(path, SITE)) return path.slice(SITE.length + 1);
  return isWithin(path, LIB) ? `..${path.slice(LIB.length)}` : `../../../${path}`;
}

function renderPlace({ base, path }: Place): string {
  return base === 'venv' && isWithin(path, LIB) ? `site/${fromSite(path)}` : `${base}/${path}`;
}
