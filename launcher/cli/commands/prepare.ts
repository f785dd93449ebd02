import { execa } from 'execa';
import type { Argv } from 'yargs';
import { excerpt } from '../../../runfiles/errors.js';
import { LaunchError } from '../../base/errors.js';
import COMPILE from '../../binary/load-modules.py';
import { kindOfBinary } from '../../binary/open.js';
import { prepare } from '../../binary/prepare.js';
import { pathOfBinary } from '../labels/find.js';
import { BINARY_ARGUMENT, JSON_OPTION, report } from '../print/output.js';
import { withProgress, type Progress } from '../print/progress.js';

export function addPrepare(cli: Argv): Argv {
  return cli.command(
    'prepare <binary>',
    'Fill the cache ahead of time, so that launches need no Node and no writable disk',
    (yargs) =>
      yargs
        .positional('binary', BINARY_ARGUMENT)
        .options({
          compile: { type: 'boolean', describe: 'Also compile the bytecode' },
          json: JSON_OPTION,
        })
        .example(
          'PYLAUNCH_CACHE=/opt/cache $0 prepare /app/tool --compile',
          'In a Dockerfile, as root',
        ),
    async (options) => {
      const binary = await pathOfBinary(options.binary, process.env);
      kindOfBinary(binary);
      const venv = await prepare(binary, process.env, 'shared');
      if (options.compile) await withProgress((progress) => compile(venv, progress));
      const cache = venv.slice(0, venv.lastIndexOf('/pylaunch-v'));
      const shared = process.geteuid?.() === 0;
      report(options.json, { venv, cache, shared }, () => [
        `Prepared ${venv}`,
        `Launches by ${shared ? 'any user' : 'this user'} find it with PYLAUNCH_CACHE=${cache}`,
      ]);
    },
  );
}

async function compile(venv: string, progress: Progress): Promise<void> {
  process.umask(0o022);
  progress('Finding the modules');
  const python = execa(`${venv}/bin/python3`, ['-Ec', COMPILE], {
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
