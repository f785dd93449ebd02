import type { Argv } from 'yargs';
import { warn } from '../../base/log.js';
import { count, nameSome } from '../../base/words.js';
import { readRunInfo } from '../../ship/image/configuration.js';
import { COMPRESSIONS } from '../../ship/image/layer-file.js';
import { writeLayers, type LayersResult } from '../../ship/image/layers.js';
import { replaceLayers } from '../../ship/image/output-directory.js';
import { DEFAULT_ROOT, Places } from '../../ship/image/places.js';
import { openForShipping } from '../../ship/open.js';
import { findBinaryToRun } from '../labels/find.js';
import {
  describeStrayFiles,
  formatBytes,
  indent,
  JSON_OPTION,
  LAUNCHER_ARGUMENT,
  OUTPUT_OPTION,
  report,
  table,
} from '../print/output.js';
import { withProgress } from '../print/progress.js';

export function addLayers(cli: Argv): Argv {
  return cli.command(
    'layers <binary>',
    'Write the layers of a container image',
    (yargs) =>
      yargs
        .positional('binary', LAUNCHER_ARGUMENT)
        .options({
          output: {
            ...OUTPUT_OPTION,
            describe: 'The directory for the tars and the configuration',
          },
          python: {
            type: 'string',
            requiresArg: true,
            describe: "The base image's Python, such as /usr/bin/python3.12",
          },
          root: {
            type: 'string',
            requiresArg: true,
            default: DEFAULT_ROOT,
            describe: "The program's directory in the image",
          },
          compression: {
            choices: COMPRESSIONS,
            requiresArg: true,
            default: 'none' as const,
            describe: 'How to compress the tars',
          },
          quiet: { alias: 'q', type: 'boolean', describe: 'Print no summary' },
          json: JSON_OPTION,
        })
        .example('$0 layers //app:tool -o layers', 'Then add layers/*.tar to a base image'),
    async ({ binary, output, python, root, compression, quiet, json }) => {
      const { env } = process;
      const places = new Places(root);
      const { path, runInfo } = await findBinaryToRun(binary, env);
      const program = openForShipping(path, output);
      const run = { args: runInfo ? readRunInfo(runInfo).args : [], env: {} };
      const request = { places, compression, python, run, env };
      const { warnings, ...result } = await replaceLayers(output, (directory) =>
        withProgress((progress) => writeLayers(program, directory, { ...request, progress })),
      );
      warnings.forEach(warn);
      if (!quiet) report(json, { folder: output, ...result }, () => summarize(output, result));
    },
  );
}

function summarize(directory: string, result: Omit<LayersResult, 'warnings'>): string[] {
  const { layers, python, hasInterpreter, leftovers } = result;
  const whose = hasInterpreter ? 'with its own Python' : `for the base image's ${python}`;
  const rows = layers.map(({ name, bytes, holds }) => [name, formatBytes(bytes), nameSome(holds)]);
  return [
    `Wrote ${directory}: ${count(layers.length, 'layer')}, ${whose}`,
    ...indent(table(rows)),
    ...describeStrayFiles(leftovers),
  ];
}
