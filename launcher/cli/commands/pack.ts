import type { Argv } from 'yargs';
import { warn } from '../../base/log.js';
import { count } from '../../base/words.js';
import { writeWhole } from '../../base/write-whole.js';
import { openForShipping } from '../../ship/open.js';
import { pack, shebangOf, type PackResult } from '../../ship/zip/pack.js';
import { pathOfBinary } from '../labels/find.js';
import {
  describeStrayFiles,
  formatBytes,
  JSON_OPTION,
  LAUNCHER_ARGUMENT,
  OUTPUT_OPTION,
  report,
} from '../print/output.js';
import { withProgress } from '../print/progress.js';

export function addPack(cli: Argv): Argv {
  return cli.command(
    'pack <binary>',
    'Turn a binary and its runfiles into one executable zip',
    (yargs) =>
      yargs
        .positional('binary', LAUNCHER_ARGUMENT)
        .options({
          output: { ...OUTPUT_OPTION, describe: 'The zip app to write' },
          shell: {
            type: 'string',
            requiresArg: true,
            describe: 'For its #! line, where there is no bash',
            defaultDescription: '/bin/bash',
          },
          compile: { type: 'boolean', describe: 'Add bytecode, for a fast first run' },
          quiet: { alias: 'q', type: 'boolean', describe: 'Print no summary' },
          json: JSON_OPTION,
        })
        .example('$0 pack bazel-bin/app/tool -o tool.pyz', 'Then: ./tool.pyz'),
    async ({ binary, output, shell, compile, quiet, json }) => {
      const shebang = shebangOf(shell);
      const program = openForShipping(await pathOfBinary(binary, process.env), output);
      const { warnings, ...result } = await writeWhole(output, 0o777, (descriptor) =>
        withProgress((progress) =>
          pack(program, descriptor, { env: process.env, shebang, compile, progress }),
        ),
      );
      warnings.forEach(warn);
      if (quiet) return;
      report(json, { file: output, ...result }, () => summarize(output, result));
    },
  );
}

function summarize(file: string, result: Omit<PackResult, 'warnings'>): string[] {
  const { entries, packedBytes, hasInterpreter, compiledFor, leftovers } = result;
  const figures = [
    count(entries, 'entry', 'entries'),
    formatBytes(packedBytes),
    hasInterpreter ? 'with its own Python' : "for the host's Python",
    ...(compiledFor ? [`with bytecode for Python ${compiledFor}`] : []),
  ];
  return [`Wrote ${file}: ${figures.join(', ')}`, ...describeStrayFiles(leftovers)];
}
