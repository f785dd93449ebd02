import { realpathSync } from 'node:fs';
import { LaunchError } from '../base/errors.js';
import type { Interpreter } from '../read/interpreter/interpreter.js';
import { readLayout } from '../read/interpreter/layout.js';
import { findPythonOf, type Program } from '../read/program.js';
import { inPythonRange, parsePythonRange } from '../read/settings/python-range.js';
import { askWriter } from '../start/ask-writer.js';
import { WRITER } from './writer.js';

// Generated from constants.json.
export const OLDEST_MINOR = 8;

type Described = Omit<Interpreter, 'requested' | 'found'>;

/**
 * Describes a binary's interpreter, and refuses one that a launch would.
 * @param isExact Whether to start it. Otherwise its directory may tell enough, as it must in a cross build.
 */
export function interpreterOf(
  program: Program,
  env: NodeJS.ProcessEnv,
  isExact = false,
): Interpreter {
  const { tree, spec, settings } = program;
  const { requested, found } = findPythonOf(program, env);
  // A tree may gather an installation whose files really lie far apart.
  const layout = readLayout(realpathSync.native(found)) ?? readLayout(found);
  const range = parsePythonRange(settings.requiresPython ?? '') ?? [];
  const lacksMicro = layout?.version.length !== 3 && range.some(({ from, to }) => from[2] || to[2]);
  const described =
    layout && !isExact && !lacksMicro
      ? { ...layout, hasSystemPackages: true }
      : askInterpreter(found, { ...env, RUNFILES_DIR: tree.root });
  const refuse = (problem: string, hint: string): LaunchError =>
    new LaunchError(
      'bad-interpreter',
      `Python ${described.version.join('.')} ${problem}: ${found}`,
      hint,
    );
  if (!inPythonRange(described.version, parsePythonRange(`>=3.${OLDEST_MINOR}`) ?? []))
    throw refuse('is not supported', 'use Python 3.8 or later; Python 2 cannot make a venv');
  if (!inPythonRange(described.version, range)) {
    const hint = 'use another interpreter, or change "requiresPython" in the settings';
    throw refuse(`does not meet requiresPython "${settings.requiresPython}"`, hint);
  }
  // 1.0 and 1.1 name only the interpreter of the build's venv, whose place ours takes.
  const isBuilt = spec.builtVenv && requested.startsWith(`${spec.builtVenv.root}/`);
  return { requested, found, ...described, ...(isBuilt && { outerSitePackages: undefined }) };
}

function askInterpreter(python: string, env: NodeJS.ProcessEnv): Described {
  const values = { request: 'interpreter' };
  return askWriter({ sections: WRITER, python, isAboutPython: true, values, env });
}
