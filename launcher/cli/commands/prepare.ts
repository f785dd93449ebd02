import type { Argv } from 'yargs';
import { loadModules } from '../../binary/load-modules.js';
import { kindOfBinary } from '../../binary/open.js';
import { prepare } from '../../binary/prepare.js';
import { pathOfBinary } from '../labels/find.js';
import { BINARY_ARGUMENT, JSON_OPTION, report } from '../print/output.js';
import { withProgress } from '../print/progress.js';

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
      if (options.compile) await withProgress((progress) => loadModules(venv, progress));
      const cache = venv.slice(0, venv.lastIndexOf('/pylaunch-v'));
      const shared = process.geteuid?.() === 0;
      report(options.json, { venv, cache, shared }, () => [
        `Prepared ${venv}`,
        `Launches by ${shared ? 'any user' : 'this user'} find it with PYLAUNCH_CACHE=${cache}`,
      ]);
    },
  );
}
