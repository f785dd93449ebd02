import { WRITER } from '../binary/writer.js';
import { findPythonOf } from '../read/program.js';
import { runWriter } from '../start/ask-writer.js';
import { launchValuesOf, planLaunch } from '../start/plan-launch.js';
import type { Inspected } from './inspect.js';

/** The venv that a launch in this environment uses, whether or not it is written yet. */
export function launchVenvOf(inspected: Inspected, env: NodeJS.ProcessEnv): string {
  // Only the target machine can tell.
  if (inspected.foreign) return '$VENV';
  return inspected.unpackedVenv ?? inspected.planned?.venv ?? unplannedVenvOf(inspected, env);
}

// The binary's own head would refuse a conflict, which is just what there is to explain.
function unplannedVenvOf(inspected: Inspected, env: NodeJS.ProcessEnv): string {
  const python = findPythonOf(inspected, env);
  const binary = inspected.binary.path;
  const [venv = ''] = runWriter({
    sections: WRITER,
    module: 'writer.launch',
    python: python.found,
    isAboutPython: true,
    values: { ...launchValuesOf(inspected, python), binary, near: binary, plan_file: '' },
    input: planLaunch(inspected, python).input,
    env: { ...env, PYLAUNCH_PREPARE: 'name' },
  }).split(':');
  return venv;
}
