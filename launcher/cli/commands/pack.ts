import { resolve } from 'node:path';
import type { Argv } from 'yargs';
import { withRealParent } from '../../../runfiles/discover.js';
import { LaunchError } from '../../base/errors.js';
import { isSameFile } from '../../base/files.js';
import { warn } from '../../base/log.js';
import { kindOfBinary, openLauncher } from '../inspect/binary.js';
import { count, formatBytes, JSON_OPTION, report } from '../output.js';
import { writeWhole } from '../write-whole.js';
import { pack } from '../zip/pack.js';

export function addPack(cli: Argv): Argv {
  return cli.command(
    'pack <binary>',
    'Turn a binary and its runfiles into one executable zip',
    (yargs) =>
      yargs
        .positional('binary', { type: 'string', demandOption: true, describe: 'A built binary' })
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
          quiet: { alias: 'q', type: 'boolean', describe: 'Print no summary' },
          json: JSON_OPTION,
        })
        .example('$0 pack bazel-bin/app/tool -o tool.pyz', 'Then: ./tool.pyz'),
    async ({ binary, output, shell, quiet, json }) => {
      if (shell !== undefined && !/^\/[^\n]+$/.test(shell)) {
        throw new LaunchError(
          'usage',
          `--shell is not an absolute path: ${shell}`,
          'for example --shell /bin/sh',
        );
      }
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
        pack(program, descriptor, { env: process.env, shell, progress }).finally(() => progress()),
      );
      warnings.forEach(warn);
      if (quiet) return;
      const python = result.hasInterpreter ? 'with its own Python' : "for the host's Python";
      report(json, { file: output, ...result }, () => [
        `Wrote ${output}: ${count(result.entries, 'entry', 'entries')}, ${formatBytes(result.packedBytes)}, ${python}`,
      ]);
    },
  );
}

/** With no stage, clears the line. */
function progress(stage?: string, done = 0, total = 1): void {
  if (!process.stderr.isTTY) return;
  const filled = Math.floor((done / total) * 30);
  const line = `${stage} [${'#'.repeat(filled).padEnd(30)}] ${Math.floor((done / total) * 100)}%`;
  process.stderr.write(`\r\x1b[K${stage ? line : ''}`);
}
