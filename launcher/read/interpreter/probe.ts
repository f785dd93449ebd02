import { spawnSync } from 'node:child_process';
import { excerpt } from '../../../runfiles/errors.js';
import { LaunchError } from '../../base/errors.js';
import type { Installation } from './layout.js';
import PROBE from './probe.py';

const TIMEOUT_SECONDS = 20;
// What any shell, Python or version manager sets for itself.
const INCIDENTAL = /^(PATH|(OLD)?PWD|SHLVL|_|LC_CTYPE|__.*|_?(PYENV|ASDF|MISE)_.*)$/;

export interface Probed extends Installation {
  /** The flags and variables that a wrapper adds, which the launch must add in its place. */
  flags: string[];
  env: Record<string, string>;
}

/** Starts the interpreter to ask what it is. */
export function probe(path: string, env: NodeJS.ProcessEnv): Probed {
  const result = spawnSync(path, ['-BSc', PROBE], {
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: TIMEOUT_SECONDS * 1000,
    killSignal: 'SIGKILL',
    maxBuffer: 16 << 20,
  });
  const answer = String(result.stdout).split('\0pylaunch\0')[1]?.split('\0') ?? [];
  const [executable, version, libName, flags = '', ...variables] = answer;
  if (!executable || !version || !libName) {
    const said = String(result.stderr ?? '').trim() || result.error?.message;
    throw new LaunchError(
      'bad-interpreter',
      `does not answer as a Python interpreter: ${path}${said ? `: ${excerpt(said)}` : ''}`,
      `check that it runs "-c pass" within ${TIMEOUT_SECONDS} seconds`,
    );
  }
  const added = variables
    .map((variable) => /^([A-Za-z_]\w*)=(.*)$/s.exec(variable)?.slice(1) ?? [])
    .filter(([name, value]) => name && !INCIDENTAL.test(name) && env[name] !== value);
  return {
    executable,
    libName,
    version: version.split('.').map(Number),
    flags: flags.split('\n').filter(Boolean),
    env: Object.fromEntries(added) as Record<string, string>,
  };
}
