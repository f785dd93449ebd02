import { posix } from 'node:path';
import { isWithin } from '../base/keys.js';
import type { PlanRecord } from '../plan/file/format.js';
import type { Plan } from '../plan/plan.js';
import { sitePackagesOf, type LayoutNode } from '../plan/venv/merge.js';
import { idOf, type Place } from '../plan/venv/place.js';
import { parsePythonRange } from '../read/settings/python-range.js';
import { RELEASES } from '../read/spec/releases.js';
import { commandOf } from './command/command.js';
import { ENTRY_POINT_FILE, HOOK, READS_BOTH_FILES, type StartupTarget } from './venv/hook-files.js';
import type { Item } from './venv/items.js';
import { interpreterLinkOf, venvItems } from './venv/render.js';

/** A plan is free of the interpreter's version, so this stands for `python3.N` while it is made. */
export const NEUTRAL_LIB_NAME = 'python';

const SITE = sitePackagesOf(NEUTRAL_LIB_NAME);
const LIB = posix.dirname(SITE);
/** The writer makes these itself. */
const SKELETON = new Set(['bin', 'include', 'lib', LIB, SITE]);

/** All that the writer needs to make a plan's venv and start its program. */
export function toPlanRecords(
  plan: Plan,
  tree: Pick<StartupTarget, 'isCopy' | 'givenInits'>,
  isFetchedFolder: (key: string) => boolean = () => false,
): PlanRecord[] {
  const { spec, settings, libraries } = plan;
  const items = [...venvItems(plan, { runfiles: '', hookSource: '', ...tree })];
  const { requiresPython = '' } = settings;
  return [
    ['target', spec.target, spec.isForecast ? '' : (plan.entry.file ?? '')],
    ['python', interpreterLinkOf(plan), settings.isolated ? 'isolated' : ''],
    // Some releases name the interpreter of the build's venv, whose place ours takes.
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
    ...(libraries.standIns ?? []).map((place): PlanRecord => ['stand-in', renderPlace(place)]),
    ['not-for', ENTRY_POINT_FILE, READS_BOTH_FILES.join(' ')],
    ...toCommandRecords(plan),
    ...items.flatMap(([path, item]) => (SKELETON.has(path) ? [] : toRecords(plan, path, item))),
    ...[...plan.layout].flatMap(([path, node]) =>
      toMirrorRecords(plan, path, node, isFetchedFolder),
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
  if (item.kind === 'folder') return [['folder', path]];
  if (item.kind === 'link') {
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

/**
 * Says when a linked folder has to become real folders, and whether that can wait for an import.
 * @param isFetchedFolder Through a link to such a folder, a program would write into a repository.
 */
function toMirrorRecords(
  { libraries }: Plan,
  venvPath: string,
  node: LayoutNode,
  isFetchedFolder: (key: string) => boolean,
): PlanRecord[] {
  if (node.kind !== 'link') return [];
  const { key, madeUp = [], mirrorFor } = node;
  const isPackage = isWithin(venvPath, SITE);
  const isAlways = mirrorFor || (isPackage && isFetchedFolder(key));
  const path = fromSite(venvPath);
  const records = [...madeUp, ...(isAlways ? [key] : [])].map((cause): PlanRecord => [
    'absent',
    path,
    cause,
  ]);
  const canWait = isPackage && (mirrorFor === 'rpaths' ? libraries.standIns : !mirrorFor);
  return records.length && canWait ? [...records, ['folded', path, mirrorFor]] : records;
}

function fromSite(path: string): string {
  if (isWithin(path, SITE)) return path.slice(SITE.length + 1);
  return isWithin(path, LIB) ? `..${path.slice(LIB.length)}` : `../../../${path}`;
}

function renderPlace({ base, path }: Place): string {
  return base === 'venv' && isWithin(path, LIB) ? `site/${fromSite(path)}` : `${base}/${path}`;
}
