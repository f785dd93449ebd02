import { resolve } from 'node:path';
import type { Argv } from 'yargs';
import { withRealParent } from '../../../runfiles/discover.js';
import { LaunchError } from '../../base/errors.js';
import { isSameFile } from '../../base/files.js';
import { warn } from '../../base/log.js';
import { kindOfBinary, openLauncher } from '../inspect/binary.js';
import { pathOfBinary } from '../label.js';
import { nameSome } from '../leftovers.js';
import { count, formatBytes, JSON_OPTION, LAUNCHER_ARGUMENT, report } from '../output.js';
import { withProgress } from '../progress.js';
import { writeWhole } from '../write-whole.js';
import { pack, type PackResult } from '../zip/pack.js';

export function addPack(cli: Argv): Argv {
  return cli.command(
    'pack <binary>',
    'Turn a binary and its runfiles into one executable zip',
    (yargs) =>
      yargs
        .positional('binary', LAUNCHER_ARGUMENT)
        .options({
          output: {
            alias: 'o',
            type: 'string',
            demandOption: true,
            requiresArg: true,
            describe: 'The zip app to write',
          },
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
    async ({ binary: named, output, shell, compile, quiet, json }) => {
      if (shell !== undefined && !/^\/[^\n]+$/.test(shell)) {
        throw new LaunchError(
          'usage',
          `--shell is not an absolute path: ${shell}`,
          'for example --shell /bin/sh',
        );
      }
      const binary = await pathOfBinary(named, process.env);
      if (kindOfBinary(binary) === 'app')
        throw new LaunchError(
          'bad-binary',
          `already a zip app: ${binary}`,
          'pack the built binary',
        );
      const program = openLauncher(binary, process.env);
      if (
        isSameFile(binary, output) ||
        withRealParent(resolve(output)).startsWith(`${program.tree.root}/`)
      ) {
        throw new LaunchError(
          'bad-output',
          `the output is the binary, or inside its runfiles: ${output}`,
          'give -o another path',
        );
      }
      const { warnings, ...result } = await writeWhole(output, 0o777, (descriptor) =>
        withProgress((progress) =>
          pack(program, descriptor, { env: process.env, shell, compile, progress }),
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
  const facts = [
    count(entries, 'entry', 'entries'),
    formatBytes(packedBytes),
    hasInterpreter ? 'with its own Python' : "for the host's Python",
    ...(compiledFor ? [`with bytecode for Python ${compiledFor}`] : []),
  ];
  const lines = [`Wrote ${file}: ${facts.join(', ')}`];
  const stray = `${count(leftovers.length, 'file')} that the build did not put into the runfiles`;
  if (leftovers.length) lines.push(`Left out ${stray}: ${nameSome(leftovers)}`);
  return lines;
}
