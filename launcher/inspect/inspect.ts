import { realpathSync } from 'node:fs';
import { interpreterOf } from '../binary/interpreter.js';
import { kindOfBinary, openLauncher } from '../binary/open.js';
import { consultStoredPlan } from '../binary/plans/stored.js';
import { prepare } from '../binary/prepare.js';
import { openUnpacked } from '../binary/unpacked.js';
import { PLAN_SUFFIX } from '../plan/file/format.js';
import { makePlan, type Plan } from '../plan/plan.js';
import type { Interpreter } from '../read/interpreter/interpreter.js';
import { thisHost } from '../read/native/host.js';
import { openProgram, openTree } from '../read/program.js';
import type { Resolved } from '../start/resolve-binary.js';
import { interpreterLinkOf } from '../start/venv/render.js';

export interface Inspected extends Resolved {
  interpreter: Interpreter;
  plan: Plan;
  /** For a zip app: its venv, where it is unpacked. */
  unpackedVenv?: string;
  /** If a launch follows a plan in the runfiles: that file, and the venv that it writes. */
  planned?: { file: string; venv: string };
  /** Whether the runfiles were copied, so that Bazel's added files look like any other. */
  isCopy: boolean;
}

/**
 * Plans a binary or a zip app as a launch would, and runs nothing of the program.
 * @param view Changes what the planner sees of a binary.
 */
export async function inspect(
  path: string,
  env: NodeJS.ProcessEnv,
  view = (built: Resolved) => built,
): Promise<Inspected> {
  const unpackedVenv =
    kindOfBinary(path) === 'app' ? await prepare(path, env, 'private') : undefined;
  const opened = unpackedVenv ? openUnpacked(unpackedVenv) : view(openLauncher(path, env));
  const settings = { ...opened.settings };
  if (unpackedVenv)
    settings.interpreter = realpathSync(`${unpackedVenv}/${interpreterLinkOf(opened)}`);
  const isCopy = !opened.tree.keepsLinks;
  const stored = unpackedVenv ? undefined : consultStoredPlan(opened, opened.binary.fields);
  const resolved = stored && !stored.problem ? await followPlan(opened, env, view) : opened;
  const interpreter = interpreterOf({ ...resolved, settings }, env, true);
  const host = { ...thisHost(interpreter.executable), prefersRunfiles: Boolean(unpackedVenv) };
  const plan = makePlan(resolved, interpreter.libName, host, resolved !== opened);
  if (stored?.problem)
    plan.warnings.push(
      `a launch needs Node, as the plan is not used (${stored.problem}): ${stored.file}`,
    );
  return { ...resolved, interpreter, plan, unpackedVenv, isCopy };
}

/** The plan's writer has names of its own for the venv, and for a tree made from a manifest. */
async function followPlan(
  opened: Resolved,
  env: NodeJS.ProcessEnv,
  view: (built: Resolved) => Resolved,
): Promise<Resolved & Pick<Inspected, 'planned'>> {
  const { binary, landmark, isFromManifest, spec } = opened;
  const [venv = '', ...rest] = (await prepare(binary.path, env, 'name')).split(':');
  const program =
    isFromManifest && rest.length
      ? view({
          ...opened,
          ...openProgram(openTree(rest.join(':'), landmark), binary.fields, binary.path),
        })
      : opened;
  const file = program.tree.pathOf(spec.key + PLAN_SUFFIX);
  return { ...opened, ...program, planned: { file, venv } };
}
