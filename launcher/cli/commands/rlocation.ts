import { existsSync } from 'node:fs';
import type { Argv } from 'yargs';
import { Runfiles } from '../../../runfiles/index.js';
import { LaunchError } from '../../base/errors.js';
import { isApp } from '../../binary/open.js';
import { prepare } from '../../binary/prepare.js';
import { runfilesOfApp } from '../../binary/unpacked.js';
import { pathOfBinary } from '../labels/find.js';
import { JSON_OPTION, report } from '../print/output.js';

export function addRlocation(cli: Argv): Argv {
  return cli.command(
    'rlocation <path>',
    'Print where a runfile is',
    (yargs) =>
      yargs
        .positional('path', {
          type: 'string',
          demandOption: true,
          describe: 'repository/package/file',
        })
        .options({
          'source-repo': {
            type: 'string',
            default: '',
            describe: 'The canonical repository whose mapping applies',
            defaultDescription: 'the main one',
          },
          binary: {
            type: 'string',
            requiresArg: true,
            describe: "Use the runfiles of this executable or label, not the environment's",
          },
          json: JSON_OPTION,
        })
        .example('cat "$($0 rlocation my_module/data/a.txt)"', 'In a script that Bazel runs'),
    async (options) => {
      const binary = options.binary && (await pathOfBinary(options.binary, process.env));
      const runfiles = binary ? await runfilesOf(binary) : Runfiles.create();
      if (!runfiles) {
        const looked = options.binary
          ? `beside ${options.binary}`
          : 'in RUNFILES_MANIFEST_FILE or RUNFILES_DIR';
        throw new LaunchError(
          'no-runfiles',
          `there are no runfiles ${looked}`,
          'set RUNFILES_DIR, or name a built binary with --binary',
        );
      }
      const path = runfiles.rlocation(options.path, options.sourceRepo);
      if (!path || !existsSync(path)) {
        throw new LaunchError(
          'bad-runfiles',
          `not in the runfiles: ${options.path}`,
          "start it with the repository's name, and add the file to the target's data",
        );
      }
      report(options.json, { path }, () => [path]);
    },
  );
}

async function runfilesOf(binary: string): Promise<Runfiles | undefined> {
  if (!isApp(binary)) return Runfiles.discover(binary);
  const venv = await prepare(binary, process.env, 'private');
  return Runfiles.fromDirectory(runfilesOfApp(venv).directory);
}
