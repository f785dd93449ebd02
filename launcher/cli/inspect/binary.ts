import { readFileSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { execa } from 'execa';
import { LaunchError } from '../../base/errors.js';
import { readStart, statIfAny } from '../../base/files.js';
import { PLAN_SUFFIX } from '../../plan/file/format.js';
import { makePlan, type Plan } from '../../plan/plan.js';
import type { Interpreter } from '../../read/interpreter/interpreter.js';
import { thisHost } from '../../read/native/host.js';
import { interpreterOf, openProgram, openTree } from '../../read/program.js';
import { parseFields } from '../../read/spec/fields.js';
import { landmarkOf } from '../../read/spec/spec.js';
import { withCache, type Cache } from '../../start/cache/location.js';
import { mayDropRoot } from '../../start/cache/reach.js';
import { LAUNCHER_SIGNATURE } from '../../start/head/template.js';
import { resolveBinary, type Binary, type Resolved } from '../../start/resolve-binary.js';
import { interpreterLinkOf } from '../../start/venv/render.js';
import { pathOfBinary } from '../label.js';
import { consultStoredPlan } from '../planning/stored.js';
import { APP_SIGNATURE } from '../zip/head.js';

export interface Inspected extends Resolved {
  interpreter: Interpreter;
  plan: Plan;
  /** For a zip app: its venv, where it is unpacked. */
  unpackedVenv?: string;
  /** If a launch follows a plan in the runfiles: that file, and the venv that it writes. */
  planned?: { file: string; venv: string };
  /** Whether given files are plain, as those that Bazel made up are. */
  isCopy: boolean;
}

export function kindOfBinary(path: string): 'launcher' | 'app' {
  if (!statIfAny(path)?.isFile()) {
    throw new LaunchError(
      'bad-binary',
      `not a file: ${path}`,
      'name a built binary, or its label such as //app:tool',
    );
  }
  const start = readStart(path, 512);
  if (start.includes(`\n${LAUNCHER_SIGNATURE}`)) return 'launcher';
  if (start.includes(`\n${APP_SIGNATURE}`)) return 'app';
  const hint = 'switch pylaunch on for the target (docs/bazel.md), or use "pylaunch stub"';
  throw new LaunchError('bad-binary', `not a pylaunch binary or zip app: ${path}`, hint);
}

export function openLauncher(path: string, env: NodeJS.ProcessEnv): Resolved {
  const binary = readBinary(resolve(path));
  return resolveBinary(binary, env, (use) => withLaunchCache(binary, env, use));
}

/** Uses the cache that a launch of this binary would, which for root may be a temp folder. */
export function withLaunchCache<T>(
  { path }: Binary,
  env: NodeJS.ProcessEnv,
  use: (cache: Cache) => T,
): T {
  return withCache(env, use, { isPassable: mayDropRoot(`${path}.runfiles`) });
}

/** Plans a binary or a zip app as a launch would, and runs nothing of the program. */
export async function inspect(binary: string, env: NodeJS.ProcessEnv): Promise<Inspected> {
  const path = await pathOfBinary(binary, env);
  const unpackedVenv =
    kindOfBinary(path) === 'app' ? await prepare(path, env, 'private') : undefined;
  const opened = unpackedVenv ? openUnpacked(unpackedVenv) : openLauncher(path, env);
  const settings = { ...opened.settings };
  if (unpackedVenv)
    settings.interpreter = realpathSync(`${unpackedVenv}/${interpreterLinkOf(opened)}`);
  const isCopy = !opened.tree.keepsLinks;
  const stored = unpackedVenv ? undefined : consultStoredPlan(opened, opened.binary.fields);
  const resolved = stored && !stored.problem ? await followPlan(opened, env) : opened;
  const interpreter = interpreterOf({ ...resolved, settings }, env, true);
  const host = { ...thisHost(interpreter.executable), prefersRunfiles: Boolean(unpackedVenv) };
  const plan = makePlan(resolved, interpreter.libName, host, resolved !== opened);
  if (stored?.problem)
    plan.warnings.push(
      `a launch needs Node, as the plan is not used (${stored.problem}): ${stored.file}`,
    );
  return { ...resolved, interpreter, plan, unpackedVenv, isCopy };
}

/**
 * Lets the file's own head fill the cache, since it may be from another release.
 * @returns The venv. With `name`, a planned binary writes none, and adds a colon and its runfiles.
 */
export async function prepare(
  path: string,
  env: NodeJS.ProcessEnv,
  mode: 'shared' | 'private' | 'name',
): Promise<string> {
  const shell = statIfAny('/bin/bash') ? ['/bin/bash', '-p'] : ['/bin/sh'];
  const { failed, stdout, stderr } = await execa(
    shell[0] as string,
    [...shell.slice(1), resolve(path)],
    {
      env: { PYLAUNCH_NODE: process.execPath, ...env, PYLAUNCH_PREPARE: mode },
      extendEnv: false,
      stdin: 'ignore',
      reject: false,
    },
  );
  const [, before = stderr, message, hint] =
    /^(.*?)pylaunch: error: (.*)\nhint: (.*)$/s.exec(stderr) ?? [];
  if (before) process.stderr.write(`${before.trimEnd()}\n`);
  if (!failed && stdout) return stdout;
  throw new LaunchError(
    'bad-binary',
    message ?? `the file is damaged: ${path}`,
    hint ?? 'build or copy it again',
  );
}

/** The plan's writer has names of its own for the venv, and for a tree made from a manifest. */
async function followPlan(
  opened: Resolved,
  env: NodeJS.ProcessEnv,
): Promise<Resolved & Pick<Inspected, 'planned'>> {
  const { binary, landmark, cachedTree, spec } = opened;
  const [venv = '', ...rest] = (await prepare(binary.path, env, 'name')).split(':');
  const program =
    cachedTree && rest.length
      ? openProgram(openTree(rest.join(':'), landmark), binary.fields, binary.path)
      : opened;
  const file = program.tree.pathOf(spec.key + PLAN_SUFFIX);
  return { ...opened, ...program, planned: { file, venv } };
}

function readBinary(path: string): Binary {
  const fields = parseFields(readFileSync(path));
  if (fields) return { path, fields };
  throw new LaunchError('bad-binary', `the file is cut short: ${path}`, 'build or copy it again');
}

function openUnpacked(venv: string): Resolved {
  const app = resolve(venv, '../..');
  const { runfiles, binaries } = JSON.parse(readFileSync(`${app}/app.json`, 'utf8')) as {
    runfiles: string;
    binaries: [{ key: string }];
  };
  const directory = `${app}/${runfiles}`;
  const binary = readBinary(`${directory}/${binaries[0].key}`);
  const landmark = landmarkOf(binary.fields, binary.path);
  const program = openProgram(openTree(directory, landmark, true), binary.fields, binary.path);
  return {
    ...program,
    binary,
    landmark,
    located: { directory, reason: 'they were unpacked from the zip app' },
  };
}
