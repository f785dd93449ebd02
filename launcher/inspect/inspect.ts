import { realpathSync } from 'node:fs';
import { interpreterOf } from '../binary/interpreter.js';
import { kindOfBinary, openLauncher } from '../binary/open.js';
import { consultStoredPlan } from '../binary/plans/stored.js';
import { prepare } from '../binary/prepare.js';
import { isUnpacked, openUnpacked } from '../binary/unpacked.js';
import { askTraits, type PythonTraits } from '../locks/python-traits.js';
import { PLAN_SUFFIX } from '../plan/file/format.js';
import { makePlan, type Plan } from '../plan/plan.js';
import type { Interpreter } from '../read/interpreter/interpreter.js';
import { thisHost } from '../read/native/host.js';
import type { TargetPlatform } from '../read/platform.js';
import { openProgram, openTree } from '../read/program.js';
import type { Resolved } from '../start/resolve-binary.js';
import { interpreterSymlinkOf } from '../start/venv/render.js';
import { findForeignPlatform, foreignHost, foreignInterpreter, foreignTraits } from './foreign.js';

export interface Inspected extends Resolved {
  interpreter: Interpreter;
  plan: Plan;
  /** For a zip app: its venv, where it is unpacked. */
  unpackedVenv?: string;
  /** If a launch follows a plan in the runfiles: that file, and the venv that it writes. */
  planned?: { file: string; venv: string };
  /** Whether the runfiles were copied, so that Bazel's implicit files look like any other. */
  isCopy: boolean;
  /** Set if the binary is for another system or CPU, and so its Python was not run. */
  foreign?: TargetPlatform;
}

export interface InspectOptions {
  /** Changes what the planner sees of a binary. */
  view?: (built: Resolved) => Resolved;
  /** Whether the binary need not be able to start on this machine. */
  acceptsForeign?: boolean;
}

/** Plans a binary or a zip app as a launch would, and runs nothing of the program. */
export async function inspect(
  path: string,
  env: NodeJS.ProcessEnv,
  { view = (built) => built, acceptsForeign }: InspectOptions = {},
): Promise<Inspected> {
  const isApp = kindOfBinary(path) === 'app';
  const unpackedVenv = isApp ? await unpack(path, env, acceptsForeign) : undefined;
  const opened = unpackedVenv ? openUnpacked(unpackedVenv) : view(openLauncher(path, env));
  const foreign = acceptsForeign ? findForeignPlatform(opened) : undefined;
  if (foreign) return inspectForeign({ ...opened, unpackedVenv }, foreign);
  const settings = { ...opened.settings };
  if (unpackedVenv)
    settings.interpreter = realpathSync(`${unpackedVenv}/${interpreterSymlinkOf(opened)}`);
  const isCopy = !opened.tree.keepsSymlinks;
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

export function traitsOf({ foreign, interpreter }: Inspected): PythonTraits {
  return foreign ? foreignTraits(foreign, interpreter) : askTraits(interpreter.executable);
}

/** Returns the app's venv. An app that cannot run here is unpacked only in the mode `name`. */
async function unpack(
  path: string,
  env: NodeJS.ProcessEnv,
  acceptsForeign = false,
): Promise<string> {
  try {
    return await prepare(path, env, 'private');
  } catch (refusal) {
    // In that mode an app of an earlier release may name its venv without unpacking anything.
    const venv = acceptsForeign && (await prepare(path, env, 'name'));
    if (venv && isUnpacked(venv)) return venv;
    throw refusal;
  }
}

function inspectForeign(
  opened: Resolved & Pick<Inspected, 'unpackedVenv'>,
  foreign: TargetPlatform,
): Inspected {
  const isCopy = !opened.tree.keepsSymlinks;
  consultStoredPlan(opened, opened.binary.fields);
  const interpreter = foreignInterpreter(opened, foreign);
  const plan = makePlan(opened, interpreter.libName, foreignHost(foreign), true);
  return { ...opened, interpreter, plan, isCopy, foreign };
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
  const file = program.tree.pathOf(spec.runfilesPath + PLAN_SUFFIX);
  return { ...opened, ...program, planned: { file, venv } };
}
