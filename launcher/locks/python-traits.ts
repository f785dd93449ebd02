import { execaSync } from 'execa';
import { excerpt } from '../../runfiles/errors.js';
import { LaunchError } from '../base/errors.js';
import TRAITS from './python-traits.py';

export interface PythonTraits {
  stdlib: string[];
  /** The user's and the system's. */
  sitePackages: string[];
  userSitePackages: string;
  builtins: string[];
  /** Modules whose code is kept in the interpreter. */
  frozen: string[];
  /** The module that `os.path` is. */
  osPath: string;
  extensionSuffixes: string[];
  markers: Record<string, string>;
}

/** Starts the bare interpreter, with no site and so with no code but its own. */
export function askTraits(python: string): PythonTraits {
  const result = execaSync(python, ['-BESc', TRAITS], {
    stdin: 'ignore',
    reject: false,
    timeout: 20_000,
  });
  const answer = result.failed ? undefined : result.stdout.split('\n').at(-1);
  if (answer?.startsWith('{')) return JSON.parse(answer) as PythonTraits;
  const said = result.stderr
    ? excerpt(result.stderr.split('\n').at(-1) ?? '')
    : (result.code ?? 'no answer');
  throw new LaunchError(
    'bad-interpreter',
    `does not answer as Python 3 (${said}): ${python}`,
    'name another interpreter',
  );
}
