import { resolve } from 'node:path';
import { execa } from 'execa';
import { LaunchError } from '../base/errors.js';
import { parseRefusal, SHELL } from '../start/ask-writer.js';

/**
 * Lets the file's own head fill the cache, since it may be from another release.
 * @returns The venv. With `name`, a planned binary writes none, and adds a colon and its runfiles.
 */
export async function prepare(
  path: string,
  env: NodeJS.ProcessEnv,
  mode: 'shared' | 'private' | 'name',
): Promise<string> {
  const [shell = '', ...flags] = SHELL;
  const { failed, stdout, stderr } = await execa(shell, [...flags, resolve(path)], {
    env: { PYLAUNCH_NODE: process.execPath, ...env, PYLAUNCH_PREPARE: mode },
    extendEnv: false,
    stdin: 'ignore',
    reject: false,
  });
  const [warnings] = stderr.split('pylaunch: error: ');
  if (warnings) process.stderr.write(`${warnings.trimEnd()}\n`);
  if (!failed && stdout) return stdout;
  throw (
    parseRefusal(stderr, 'bad-binary') ??
    new LaunchError('bad-binary', `the file is damaged: ${path}`, 'build or copy it again')
  );
}
