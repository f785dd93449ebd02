import { execa } from 'execa';
import type { Argv } from 'yargs';
import { CACHE_FOLDER } from '../../start/cache/location.js';
import { currentUser } from '../../start/cache/trust.js';
import COMPILE from '../compile.py';
import { kindOfBinary, prepare } from '../inspect/binary.js';
import { pathOfBinary } from '../label.js';
import { BINARY_ARGUMENT, JSON_OPTION, report } from '../output.js';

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
      if (options.compile) {
        process.umask(0o022);
        await execa(`${venv}/bin/python3`, ['-Ec', COMPILE], { cwd: '/', stdin: 'ignore' });
      }
      const cache = venv.slice(0, venv.lastIndexOf(`/${CACHE_FOLDER}/`));
      const shared = currentUser() === 0;
      report(options.json, { venv, cache, shared }, () => [
        `Prepared ${venv}`,
        `Launches by ${shared ? 'any user' : 'this user'} find it with PYLAUNCH_CACHE=${cache}`,
      ]);
    },
  );
}
