import { readFileSync } from 'node:fs';
import { RepoMapping } from '../../../runfiles/repo-mapping.js';
import { LaunchError } from '../../base/errors.js';
import { appendTo } from '../../base/keys.js';
import { warn } from '../../base/log.js';
import { checksumOf, type PlanRecord } from '../../plan/file/format.js';
import type { Plan } from '../../plan/plan.js';
import { DEFAULT_SETTINGS, parseSettings } from '../../read/settings/settings.js';
import type { Fields } from '../../read/spec/fields.js';
import { RELEASES } from '../../read/spec/releases.js';
import { toSpec } from '../../read/spec/spec.js';
import { BuildTree } from '../../read/tree/build-tree.js';
import type { Facts } from '../../read/tree/facts.js';
import { planPortably } from '../planning/portable.js';
import { renderPlanFile } from '../planning/records.js';

/** The first line that bazel/private/plan.bzl writes. Each other one is KIND=VALUE. */
interface Request {
  fields: Fields;
  isMac: boolean;
  settings?: string;
  mapping?: string;
}

/** Gives the plan file, and prints what the build should report. */
export function planFromRequest([first = '', ...lines]: string[]): Buffer {
  const request = JSON.parse(first) as Request;
  const label = shortLabel(request.fields.target ?? '');
  try {
    const { bytes, warnings } = plan(request, lines);
    for (const warning of warnings) warn(`${label}: ${warning}`);
    return bytes;
  } catch (error) {
    if (error instanceof LaunchError) error.message = `${label}: ${error.message}`;
    throw error;
  }
}

function plan(request: Request, lines: string[]): { bytes: Buffer; warnings: string[] } {
  const values = new Map<string, string[]>();
  for (const line of lines) {
    const at = line.indexOf('=');
    appendTo(values, line.slice(0, at), line.slice(at + 1));
  }
  const fields = { ...request.fields, imports: values.get('import')?.join(':') };
  const given = toSpec(fields, fields.target ?? '');
  const spec = { ...given, isForecast: true, buildData: given.key + RELEASES.buildDataSuffix };
  const keys = (values.get('file') ?? []).map((path) =>
    path.startsWith('../') ? path.slice(3) : `${spec.workspace}/${path}`,
  );
  const tree = new BuildTree(keys, readFacts(values.get('facts') ?? []));
  const text = request.settings === undefined ? undefined : readFileSync(request.settings);
  const settings = text ? parseSettings(text, request.settings ?? '') : DEFAULT_SETTINGS;
  if (settings.repoAliases && !request.mapping) {
    const hint = 'set it as launch = {"repo_aliases": True}, with Bzlmod';
    throw new LaunchError('bad-settings', '"repoAliases" needs the repo mapping', hint);
  }
  const mapping = settings.repoAliases ? new RepoMapping(request.mapping) : undefined;
  const made = planPortably({ tree, spec, settings, mapping }, request.isMac ? 'darwin' : 'linux');
  return { bytes: renderPlanFile(tree, made.plan, bind(made.plan, text)), warnings: made.warnings };
}

/** Bazel keeps the plan in step with the rest, so this only has to tell it from another's. */
function bind({ spec, entry, layout }: Plan, settings: Buffer | undefined): PlanRecord[] {
  // With rules_python's omit_source, a module that is linked by itself would lead nowhere.
  const modules = [...layout.values()].flatMap((node): PlanRecord[] =>
    node.kind === 'link' && node.key.endsWith('.py') ? [['needs', node.key]] : [],
  );
  const main: PlanRecord[] = entry.file ? [['needs', entry.file, `${entry.file}c`]] : [];
  return [
    ['says', 'target', spec.target],
    ['sum', `${spec.key}.launch.json`, settings && checksumOf(settings)],
    ...main,
    ...modules.slice(0, 1),
  ];
}

function* readFacts(files: string[]): Generator<Facts> {
  for (const file of files) {
    const facts = JSON.parse(readFileSync(file, 'utf8')) as Facts;
    yield { ...facts, label: shortLabel(facts.label) };
  }
}

function shortLabel(label: string): string {
  return label.replace(/^@+\/\//, '//');
}
