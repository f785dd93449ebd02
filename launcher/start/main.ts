import { wasNotUtf8 } from '../base/bytes.js';
import { LaunchError } from '../base/errors.js';
import { reportError, warn, writeFully } from '../base/log.js';
import { assign } from '../base/shell.js';
import { acceptPlan } from '../plan/plan.js';
import { findPythonOf } from '../read/program.js';
import { parseFields } from '../read/spec/fields.js';
import { UnknownLayout } from '../read/spec/second-stage.js';
import { renderHandOver } from './hand-over.js';
import { launchValuesOf, planLaunch } from './plan-launch.js';
import { resolveBinary, type Resolved } from './resolve-binary.js';

/** The launcher file itself, which the loader in head/node.sh has read to find this bundle. */
declare const launcherBytes: Buffer;

const STDOUT = 1;

try {
  const [, binary = '', sections = ''] = process.argv;
  main(binary, sections, process.env);
} catch (error) {
  reportError(error);
  process.exitCode = 1;
}
// An orderly shutdown takes milliseconds, and the program is waiting.
process.exit();

/** Prints what `_pl_receive_plan` of head/node.sh reads. */
function main(path: string, sections: string, env: NodeJS.ProcessEnv): void {
  if (wasNotUtf8(path)) {
    throw new LaunchError('bad-binary', `the path is not UTF-8: ${path}`, 'rename the directory');
  }
  const fields = parseFields(launcherBytes);
  if (!fields)
    throw new LaunchError('bad-binary', `the file is cut short: ${path}`, 'build or copy it again');
  try {
    handPlanToWriter(resolveBinary({ path, fields }, env, sections), env);
  } catch (error) {
    if (!(error instanceof UnknownLayout) || env.PYLAUNCH_PREPARE) throw error;
    warn(`${error.message}; running that stage without pylaunch`);
    writeFully(STDOUT, renderHandOver(fields, error.root, env));
  }
}

function handPlanToWriter(resolved: Resolved, env: NodeJS.ProcessEnv): void {
  const python = findPythonOf(resolved, env);
  writeFully(STDOUT, `${assign(launchValuesOf(resolved, python))}#plan\n`);
  const { plan, input } = planLaunch(resolved, python);
  acceptPlan(plan).forEach(warn);
  writeFully(STDOUT, input);
}
