import { writeFileSync } from 'node:fs';
import type { Argv } from 'yargs';
import { LaunchError } from '../../base/errors.js';
import { warn } from '../../base/log.js';
import { writeWhole } from '../../base/write-whole.js';
import { inspect } from '../../inspect/inspect.js';
import { STDIN } from '../../locks/input.js';
import { pinSettings } from '../../locks/pin-settings.js';
import { KNOWN_FORMATS } from '../../locks/syntax/problem.js';
import { pathOfBinary } from '../labels/find.js';
import { JSON_OPTION } from '../print/output.js';

export function addPins(cli: Argv): Argv {
  return cli.command(
    'pins <file>',
    'Print the "pins" setting for a lock',
    (yargs) =>
      yargs
        .positional('file', {
          type: 'string',
          demandOption: true,
          describe: `A lock, or - for stdin. The formats are ${KNOWN_FORMATS}`,
        })
        // Without this, yargs drops a lone dash.
        .nargs('file', 1)
        .options({
          python: {
            type: 'string',
            requiresArg: true,
            describe: 'Evaluate markers for this interpreter',
            defaultDescription: 'python3',
          },
          binary: {
            type: 'string',
            requiresArg: true,
            conflicts: 'python',
            describe: "Evaluate markers for this binary's interpreter",
          },
          marker: {
            type: 'string',
            array: true,
            nargs: 1,
            default: [] as string[],
            describe: 'NAME=VALUE: set a marker variable, and those that follow from it',
          },
          settings: {
            type: 'string',
            requiresArg: true,
            describe: 'Print this settings file with the pins added; its own win',
          },
          output: {
            alias: 'o',
            type: 'string',
            requiresArg: true,
            describe: 'Write to this file instead',
          },
          json: { ...JSON_OPTION, describe: 'The output is JSON anyway' },
        })
        .example('$0 pins uv.lock -o tool.launch.json', 'Lets the lock decide between versions')
        .example('$0 pins uv.lock --marker sys_platform=darwin', 'For another platform'),
    async (options) => {
      if (options.file === STDIN && options.settings === STDIN)
        throw new LaunchError(
          'usage',
          'the lock and --settings are both stdin',
          'name a file for one',
        );
      const binary = options.binary && (await pathOfBinary(options.binary, process.env));
      const python = binary
        ? (await inspect(binary, process.env)).interpreter.executable
        : options.python;
      const { text, warnings } = pinSettings({
        lock: options.file,
        settings: options.settings,
        python,
        markers: options.marker,
      });
      warnings.forEach(warn);
      if (options.output === undefined) process.stdout.write(text);
      else await writeWhole(options.output, 0o666, (descriptor) => writeFileSync(descriptor, text));
    },
  );
}
