import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { quote } from '../../base/quote.js';
import { findOnPath } from '../../read/interpreter/find.js';
import type { Interpreter } from '../../read/interpreter/interpreter.js';
import { prefixOf } from '../../read/interpreter/layout.js';
import type { Guards } from './guards.js';
import NEAREST from './nearest.sh';
import WHICH from './which.sh';

const VERSION_FILES = ['.python-version', '.tool-versions'];
const VERSION_VARIABLES = ['PYENV_VERSION', 'ASDF_PYTHON_VERSION', 'MISE_PYTHON_VERSION'];

/** The same interpreter would be found again, by whatever path. */
export function guardInterpreter(
  guards: Guards,
  interpreter: Interpreter,
  env: NodeJS.ProcessEnv,
): void {
  const { requested, found, executable, wrapper } = interpreter;
  guards.about('the interpreter');
  guards.pin(executable);
  // In an image, the next version may have the same path and the same date.
  const stdlib = `${prefixOf(executable)}/lib/${interpreter.libName}/os.py`;
  if (existsSync(stdlib)) guards.require(`[ -e ${quote(stdlib)} ]`);
  if (!requested.includes('/')) guardLookup(guards, requested, found);
  if (!wrapper) {
    if (found !== executable) guards.require(`[ ${quote(found)} -ef ${quote(executable)} ]`);
    return;
  }

  // A wrapper is not run again, so this covers what the common ones choose by.
  guards.pin(found);
  for (const name of new Set(['python3', basename(wrapper.executable)])) {
    guardLookup(guards, name, findOnPath(name, env.PATH ?? ''));
  }
  for (const name of [...VERSION_VARIABLES, ...Object.keys(wrapper.env)]) {
    guards.require(`[ "\${${name}-}" = ${quote(env[name] ?? '')} ]`);
  }
  const shim = [found, findOnPath('python3', env.PATH ?? '')].find((path) =>
    path?.includes('/shims/'),
  );
  if (!shim) return;
  guards.pin(`${prefixOf(shim)}/version`);
  guards.define(NEAREST);
  for (const name of VERSION_FILES) {
    const file = findUpwards(name, process.cwd());
    guards.require(`_pl_nearest ${name}; ${foundIs(file)}`);
    if (file) guards.pin(file);
  }
}

function guardLookup(guards: Guards, name: string, found: string | undefined): void {
  guards.define(WHICH);
  guards.require(`_pl_which ${quote(name)}; ${foundIs(found)}`);
  if (!found) return;
  // A venv's python is the same file as its base's, with other packages.
  const [theirs, ours] = ['"${_pl_found%/*}/../pyvenv.cfg"', `${prefixOf(found)}/pyvenv.cfg`];
  guards.require(existsSync(ours) ? `[ ${theirs} -ef ${quote(ours)} ]` : `[ ! -e ${theirs} ]`);
}

function foundIs(path: string | undefined): string {
  return path ? `[ "$_pl_found" -ef ${quote(path)} ]` : '[ -z "$_pl_found" ]';
}

function findUpwards(name: string, folder: string): string | undefined {
  if (existsSync(`${folder}/${name}`)) return `${folder}/${name}`;
  return folder === '/' ? undefined : findUpwards(name, dirname(folder));
}
