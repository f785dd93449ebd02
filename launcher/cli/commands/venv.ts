import { realpathSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Argv } from 'yargs';
import { withRealParent } from '../../../runfiles/discover.js';
import { unlessMissing } from '../../../runfiles/errors.js';
import { LaunchError } from '../../base/errors.js';
import { warn } from '../../base/log.js';
import { quote } from '../../base/quote.js';
import { acceptPlan } from '../../plan/plan.js';
import { writeLastingVenv } from '../editor-venv/venv.js';
import { inspect } from '../inspect/inspect.js';
import { withoutLeftovers } from '../leftovers.js';
import { BINARY_ARGUMENT, JSON_OPTION, report } from '../output.js';
import { withProgress } from '../progress.js';

export function addVenv(cli: Argv): Argv {
  return cli.command(
    'venv <binary> <dir>',
    "Write a binary's venv to a folder, for editors, type checkers and debuggers",
    (yargs) =>
      yargs
        .positional('binary', BINARY_ARGUMENT)
        .positional('dir', {
          type: 'string',
          demandOption: true,
          describe: 'A new folder, or one that this command made',
        })
        .options({
          copy: { type: 'boolean', describe: 'Copy the runfiles instead of linking to them' },
          json: JSON_OPTION,
        })
        .example('$0 venv bazel-bin/app/tool .venv', 'Then: source .venv/bin/activate'),
    async (options) => {
      const inspected = await inspect(options.binary, process.env, (built) => {
        if (!options.copy && !built.cachedTree) return built;
        const { program, warnings } = withoutLeftovers(built);
        warnings.forEach(warn);
        return program;
      });
      acceptPlan(inspected.plan).forEach(warn);
      const venv =
        unlessMissing(() => realpathSync(options.dir)) ?? withRealParent(resolve(options.dir));
      if (`${venv}/`.startsWith(`${inspected.tree.root}/`)) {
        throw new LaunchError(
          'bad-output',
          `the folder is inside the runfiles: ${venv}`,
          'name one outside them',
        );
      }
      // A tree in the cache does not last.
      const copied = Boolean(options.copy || inspected.cachedTree || inspected.unpackedVenv);
      const { mypyPath, replaced } = await withProgress((progress) =>
        writeLastingVenv(inspected, { location: venv, copy: copied, env: process.env, progress }),
      );
      for (const folder of replaced)
        warn(`the binary's own version replaces the installed ${basename(folder, '.dist-info')}`);
      report(options.json, { venv, python: `${venv}/bin/python`, copied, mypyPath }, () => [
        `Wrote ${venv}${copied ? ', with a copy of the runfiles' : ''}. To use it:`,
        `  source ${quote(`${venv}/bin/activate`)}`,
        'For a mypy outside the venv, and with no activation, set this or mypy_path:',
        `  MYPYPATH=${quote(mypyPath.join(':'))}`,
      ]);
    },
  );
}
