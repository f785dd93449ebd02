import { posix } from 'node:path';
import { isWithin } from '../../base/keys.js';
import { quote } from '../../base/quote.js';
import { encodePlan, type PlanRecord } from '../../plan/file/format.js';
import type { Plan } from '../../plan/plan.js';
import { findGivenInits } from '../../plan/venv/init-files.js';
import { sitePackagesOf } from '../../plan/venv/merge.js';
import { idOf, type Place } from '../../plan/venv/place.js';
import { parsePythonRange } from '../../read/settings/python-range.js';
import { RELEASES } from '../../read/spec/releases.js';
import type { TreeView } from '../../read/tree/view.js';
import { isWatched } from '../../start/cache/publish.js';
import { renderSteps } from '../../start/command/command.js';
import { HOOK } from '../../start/venv/hook-files.js';
import type { Item } from '../../start/venv/items.js';
import { interpreterLinkOf, venvItems } from '../../start/venv/render.js';

/** A plan is free of the interpreter's version, so this stands for `python3.N` while it is made. */
export const NEUTRAL_LIB_NAME = 'python';

const SITE = sitePackagesOf(NEUTRAL_LIB_NAME);
const LIB = posix.dirname(SITE);
/** The writer makes these itself. */
const SKELETON = new Set(['bin', 'include', 'lib', LIB, SITE]);

/** @param binding What must hold for the plan to be the binary's. */
export function renderPlanFile(tree: TreeView, plan: Plan, binding: PlanRecord[]): Buffer {
  const { spec, settings, libraries } = plan;
  const givenInits = findGivenInits(tree, plan.wheels);
  const items = [...venvItems(plan, { runfiles: '', isCopy: true, givenInits })];
  const watched = items.filter(([path, item]) => isWatched(path, item)).map(([path]) => path);
  const { requiresPython = '' } = settings;
  const records: PlanRecord[] = [
    ...binding,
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
    ['launch', ...renderSteps(plan)],
    ['watch', ['pyvenv.cfg', ...watched].map(toShellWord).join(' ')],
    ...items.flatMap(([path, item]) => (SKELETON.has(path) ? [] : toRecords(plan, path, item))),
  ];
  const absent = new Set(records.flatMap(([kind, , key]) => (kind === 'absent' ? key : [])));
  for (const key of [...tree.list('').keys()].flatMap((name) => tree.madeUpBeneath(name)))
    if (!absent.has(key)) records.push(['made-up', key]);
  return encodePlan(records, settings.interpreter);
}

function toRecords({ layout, spec }: Plan, venvPath: string, item: Item): PlanRecord[] {
  const path = fromSite(venvPath);
  if (item.kind === 'folder') return [['folder', path]];
  if (item.kind === 'link') {
    if (!item.target.startsWith('/')) return [['alias', path, item.target]];
    const node = layout.get(venvPath);
    const madeUp = node?.kind === 'link' ? (node.madeUp ?? []) : [];
    return [
      ['link', path, item.target.slice(1)],
      ...madeUp.map((key): PlanRecord => ['absent', path, key]),
    ];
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

function fromSite(path: string): string {
  if (isWithin(path, SITE)) return path.slice(SITE.length + 1);
  return isWithin(path, LIB) ? `..${path.slice(LIB.length)}` : `../../../${path}`;
}

function renderPlace({ base, path }: Place): string {
  return base === 'venv' && isWithin(path, LIB) ? `site/${fromSite(path)}` : `${base}/${path}`;
}

function toShellWord(path: string): string {
  return isWithin(path, LIB) ? `"$_pl_lib"${quote(path.slice(LIB.length))}` : quote(path);
}
