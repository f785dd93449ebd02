import type { Argv } from 'yargs';
import { LaunchError } from '../../base/errors.js';
import { explain } from '../../inspect/explanation.js';
import { traceImport } from '../../inspect/imports.js';
import { inspect, traitsOf } from '../../inspect/inspect.js';
import { pathOfBinary } from '../labels/find.js';
import { formatExplanation } from '../print/explanation.js';
import { formatImport } from '../print/import.js';
import { BINARY_ARGUMENT, JSON_OPTION, report } from '../print/output.js';

export function addExplain(cli: Argv): Argv {
  return cli.command(
    'explain <binary>',
    'Show what a binary will do, without running it',
    (yargs) =>
      yargs
        .positional('binary', BINARY_ARGUMENT)
        .options({
          import: {
            type: 'string',
            requiresArg: true,
            describe: 'Say which file this module is, and what it hides',
          },
          all: {
            type: 'boolean',
            describe: 'Show everything, however long',
          },
          json: JSON_OPTION,
        })
        .example('$0 explain //app:tool', 'Runfiles, interpreter, imports and libraries')
        .example('$0 explain bazel-bin/app/tool --import google.protobuf', 'Which protobuf wins'),
    async (options) => {
      if (options.import !== undefined && !/^[^./\s]+(\.[^./\s]+)*$/.test(options.import)) {
        throw new LaunchError(
          'usage',
          `--import is not a module name: ${options.import}`,
          'write it as package.module',
        );
      }
      const path = await pathOfBinary(options.binary, process.env);
      const inspected = await inspect(path, process.env, { acceptsForeign: true });
      const traits = traitsOf(inspected);
      if (options.import === undefined) {
        const explanation = await explain(inspected, traits, process.env);
        return report(options.json, explanation, () => formatExplanation(explanation, options.all));
      }
      const traced = traceImport(inspected, traits, options.import);
      report(options.json, traced, () => formatImport(traced, inspected.tree.root));
      if (traced.kind === 'missing') process.exitCode = 1;
    },
  );
}
