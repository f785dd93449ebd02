import { readFileSync, writeFileSync } from 'node:fs';
import { RepoMapping } from '../../runfiles/repo-mapping.js';
import { LaunchError } from '../base/errors.js';
import { planPortably } from '../binary/plans/portable.js';
import { renderPlanFile } from '../binary/plans/records.js';
import { checksumOf, type PlanRecord } from '../plan/file/format.js';
import type { Plan } from '../plan/plan.js';
import { findCopies } from '../plan/venv/copies.js';
import type { ActionRequest } from '../read/request.js';
import { DEFAULT_SETTINGS, parseSettings } from '../read/settings/settings.js';
import type { Fields } from '../read/spec/fields.js';
import { RELEASES } from '../read/spec/releases.js';
import { shortLabel, toSpec } from '../read/spec/spec.js';
import { BuildTree, type GivenIndex } from '../read/tree/build-tree.js';
import { openIndex } from '../read/tree/wheel-index.js';
import { judgeConftest, type Conftest } from './conftest.js';
import { judgeSymlinkCost } from './symlink-cost.js';

/** What bazel/private/plan.bzl says of the binary itself. */
interface Binary {
  fields: Fields;
  isTestWithImplicitInits: boolean;
  conftest: Conftest | null;
  settings?: string;
  mapping?: string;
  /** The runfiles path of the pack with the writer's bytecode. */
  writerPack?: string;
}

interface Planned {
  content: Buffer;
  warnings: string[];
}

export function writePlan(request: ActionRequest): string[] {
  const binary = request.options<Binary>();
  const label = shortLabel(binary.fields.target ?? '');
  try {
    const { content, warnings } = plan(binary, request);
    writeFileSync(request.one('output'), content);
    return warnings.map((warning) => `${label}: ${warning}`);
  } catch (error) {
    if (error instanceof LaunchError) error.message = `${label}: ${error.message}`;
    throw error;
  }
}

function plan(binary: Binary, request: ActionRequest): Planned {
  const fields = { ...binary.fields, imports: request.all('import').join(':') || undefined };
  const given = toSpec(fields, fields.target ?? '');
  const spec = {
    ...given,
    isForecast: true,
    buildData: given.runfilesPath + RELEASES.buildDataSuffix,
  };
  const toRunfilesPath = (shortPath: string): string =>
    shortPath.startsWith('../') ? shortPath.slice('../'.length) : `${spec.workspace}/${shortPath}`;
  const runfilesPaths = request.all('file').map(toRunfilesPath);
  const indexes = openIndexes(request);
  const tree = new BuildTree(runfilesPaths, indexes);
  const text = binary.settings === undefined ? undefined : readFileSync(binary.settings);
  const settings = text ? parseSettings(text, binary.settings ?? '') : DEFAULT_SETTINGS;
  if (settings.repoAliases && !binary.mapping) {
    const hint = 'set it as launch = {"repo_aliases": True}, with Bzlmod';
    throw new LaunchError('bad-settings', '"repoAliases" needs the repo mapping', hint);
  }
  const mapping = settings.repoAliases ? new RepoMapping(binary.mapping) : undefined;
  const system = spec.platform?.os === 'macos' ? 'darwin' : 'linux';
  const made = planPortably({ tree, spec, settings, mapping }, system);
  const copies = findCopies(tree, made.plan, true);
  const costs = binary.isTestWithImplicitInits ? judgeSymlinkCost(tree, made.plan.layout) : [];
  const fileLists = request.all('file-list').map(toRunfilesPath);
  // Such a venv depends on the wheels' files and not only on their directories.
  const digests = fileLists.length || copies.size ? indexes.map(({ index }) => index.digest) : [];
  const contents: PlanRecord[] = digests.length
    ? [['contents', checksumOf(Buffer.from(digests.join()))]]
    : [];
  const bytecode: PlanRecord[] = binary.writerPack ? [['writer-bytecode', binary.writerPack]] : [];
  const own = [...bind(made.plan, text), ...contents, ...bytecode];
  return {
    content: renderPlanFile(tree, made.plan, own, { fileLists, copies }),
    warnings: [
      ...made.warnings,
      ...costs,
      ...(binary.conftest ? judgeConftest(tree, binary.conftest) : []),
    ],
  };
}

/** The records by which a launch refuses another binary's plan. Bazel itself keeps it up to date. */
function bind({ spec, entry, layout }: Plan, settings: Buffer | undefined): PlanRecord[] {
  // Where omit_source acts in a way that the build did not foresee, such a symlink leads nowhere.
  const modules = [...layout.values()].flatMap((node): PlanRecord[] =>
    node.kind === 'symlink' && node.runfilesPath.endsWith('.py')
      ? [['needs', node.runfilesPath]]
      : [],
  );
  const main: PlanRecord[] = entry.file ? [['needs', entry.file, `${entry.file}c`]] : [];
  return [
    ['says', 'target', spec.target],
    ['sum', `${spec.runfilesPath}.launch.json`, settings && checksumOf(settings)],
    ...main,
    ...modules.slice(0, 1),
  ];
}

function openIndexes(request: ActionRequest): GivenIndex[] {
  const whole = new Set(request.all('whole'));
  return request.all('index').map((file) => {
    const index = openIndex(file);
    return { index: { ...index, label: shortLabel(index.label) }, isWhole: whole.has(file) };
  });
}
