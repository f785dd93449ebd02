import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Argv } from 'yargs';
import { writeWhole } from '../../base/write-whole.js';
import { renderStub, withStubOptions } from '../stub-options.js';

export function addStub(cli: Argv): Argv {
  return cli.command(
    'stub',
    'Write a launcher without Bazel',
    (yargs) =>
      withStubOptions(yargs)
        .option('output', {
          alias: 'o',
          type: 'string',
          demandOption: true,
          requiresArg: true,
          describe: 'The binary to write',
        })
        .example(
          '$0 stub --main _main/tool.py --import six/site-packages -o tool',
          'Runs from tool.runfiles',
        ),
    async (options) => {
      const stub = renderStub(options, basename(options.output));
      await writeWhole(options.output, 0o777, (descriptor) => writeFileSync(descriptor, stub));
    },
  );
}
