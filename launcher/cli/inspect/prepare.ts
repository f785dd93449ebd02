import { resolve } from 'node:path';
import { execa } from 'execa';
import { LaunchError } from '../../base/errors.js';
import { statIfAny } from '../../base/files.js';

/**
 * Lets the file's own head fill the cache, since it may be from another release.
 * @returns The venv. With `name`, a planned binary writes none, and adds a colon and its runfiles.
 */
export async function prepare(
  path: string,
  env: NodeJS.ProcessEnv,
  mode: 'shared' | 'private' | 'name',
): Promise<string> {
  const shell = statIfAny('/bin/bash') ? ['/bin/bash', '-p'] : ['/bin/sh'];
  const { failed, stdout, stderr } = await execa(
    shell[0] as string,
    [...shell.slice(1), resolve(path)],
    {
      env: { PYLAUNCH_NODE: process.execPath, ...env, PYLAUNCH_PREPARE: mode },
      extendEnv: false,
      stdin: 'ignore',
      reject: false,
    },
  );
  const [, before = stderr, message, hint] =
    /^(.*?)pylaunch: error: (.*)\nhint: (.*)$/s.exec(stderr) ?? [];
  if (before) process.stderr.write(`${before.trimEnd()}\n`);
  if (!failed && stdout) return stdout;
  throw new LaunchError(
    'bad-binary',
    message ?? `the file is damaged: ${path}`,
    hint ?? 'build or copy it again',
  );
}
