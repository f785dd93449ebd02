import { execa } from 'execa';
import { excerpt } from '../../runfiles/errors.js';
import { LaunchError } from '../base/errors.js';
import type { Progress } from '../base/progress.js';
import LOAD_MODULES from './load-modules.py';

/** Has a venv's Python load each module's code, and so keep its bytecode where an import would. */
export async function loadModules(venv: string, progress: Progress): Promise<void> {
  process.umask(0o022);
  progress('Finding the modules');
  const python = execa(`${venv}/bin/python3`, ['-Ec', LOAD_MODULES], {
    cwd: '/',
    stdin: 'ignore',
    reject: false,
  });
  for await (const line of python) {
    // A wheel's start-up file may print too.
    const [, done, total] = /^compiled (\d+) of (\d+)$/.exec(line) ?? [];
    if (total) progress('Compiling', Number(done), Number(total));
  }
  const { failed, stderr, signal } = await python;
  if (!failed) return;
  const cause = excerpt(signal ?? stderr.split('\n').at(-1) ?? '');
  const hint = 'check that this Python starts, or leave out --compile';
  throw new LaunchError(
    'bad-interpreter',
    `compiling failed (${cause}): ${venv}/bin/python3`,
    hint,
  );
}
