import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { LaunchError } from '../../base/errors.js';
import { isSameFile, unlessFailing } from '../../base/files.js';
import { inPythonRange, parsePythonRange } from '../settings/python-range.js';
import { findInterpreter, skipDefaultWrapper } from './find.js';
import { prefixOf, readLayout, type Installation } from './layout.js';
import { probe, type Probed } from './probe.js';

export interface Interpreter extends Installation {
  requested: string;
  /** The file that `requested` led to. */
  found: string;
  /** Whether it had to be started to learn all this. */
  asked: boolean;
  /** Set if `found` only starts another program. */
  wrapper?: Pick<Probed, 'executable' | 'flags' | 'env'>;
  /** The interpreter's own packages, if it belongs to a venv itself. */
  outerSitePackages?: string;
  hasSystemPackages: boolean;
}

export interface InterpreterRequest {
  requested: string;
  runfiles: string;
  requiresPython?: string;
  /** Learn the micro version even if that means starting the interpreter. */
  exact?: boolean;
}

export function resolveInterpreter(
  request: InterpreterRequest,
  env: NodeJS.ProcessEnv,
): Interpreter {
  const { runfiles, requiresPython } = request;
  const searchPath = env.PATH ?? '/usr/local/bin:/usr/bin:/bin';
  const requested = skipDefaultWrapper(request.requested, runfiles, searchPath);
  const found = findInterpreter(requested, runfiles, searchPath);
  // A tree may gather an installation whose files really lie far apart.
  const layout = readLayout(realpathSync.native(found)) ?? readLayout(found);
  const range = requiresPython ? parsePythonRange(requiresPython) : undefined;
  const needsMicro = request.exact || range?.some(({ from, to }) => from[2] || to[2]);
  const probed =
    layout && (layout.version.length === 3 || !needsMicro)
      ? undefined
      : probe(found, { ...env, RUNFILES_DIR: runfiles, RUNFILES_MANIFEST_FILE: undefined });
  const { executable: reported, version, libName } = probed ?? (layout as Installation);
  const refuse = (problem: string, hint: string): LaunchError =>
    new LaunchError('bad-interpreter', `Python ${version.join('.')} ${problem}: ${found}`, hint);
  if (!inPythonRange(version, parsePythonRange('>=3.8') ?? [])) {
    throw refuse('is not supported', 'use Python 3.8 or later; Python 2 cannot make a venv');
  }
  if (range && !inPythonRange(version, range)) {
    const hint = 'use another interpreter, or change "requiresPython" in the settings';
    throw refuse(`does not meet requiresPython "${requiresPython}"`, hint);
  }
  return {
    requested,
    found,
    version,
    libName,
    executable: layout?.executable ?? baseExecutable(reported),
    asked: probed !== undefined,
    wrapper: probed && !isSameFile(reported, found) ? probed : undefined,
    ...readOuterVenv(probed ? reported : found, libName),
  };
}

/** A venv may hold a copy of its interpreter, and then only its `home` leads to the real one. */
function baseExecutable(reported: string): string {
  const home = /^home\s*=\s*(.+?)\s*$/m.exec(readVenvConfig(reported) ?? '')?.[1];
  const real = unlessFailing(() => realpathSync.native(reported)) ?? reported;
  const base = home && readVenvConfig(real) !== undefined && `${home}/python3`;
  return base && existsSync(base) ? realpathSync.native(base) : real;
}

function readOuterVenv(
  executable: string,
  libName: string,
): Pick<Interpreter, 'outerSitePackages' | 'hasSystemPackages'> {
  const config = readVenvConfig(executable);
  if (config === undefined) return { hasSystemPackages: true };
  return {
    outerSitePackages: `${prefixOf(executable)}/lib/${libName}/site-packages`,
    hasSystemPackages: !/^include-system-site-packages\s*=\s*false/im.test(config),
  };
}

function readVenvConfig(executable: string): string | undefined {
  const file = `${prefixOf(executable)}/pyvenv.cfg`;
  return existsSync(file) ? unlessFailing(() => readFileSync(file, 'utf8')) : undefined;
}
