import { readFileSync, writeFileSync } from 'node:fs';
import type { Argv } from 'yargs';
import { decodeText } from '../../../runfiles/text.js';
import { LaunchError } from '../../base/errors.js';
import { warn } from '../../base/log.js';
import { normalizeName } from '../../plan/wheels/wheels.js';
import { parseSettings } from '../../read/settings/settings.js';
import { inspect } from '../inspect/binary.js';
import { askInterpreter, type Facts } from '../inspect/facts.js';
import { pinsOf, readLock } from '../locks/lock.js';
import { MARKER_VARIABLES } from '../locks/markers.js';
import { JSON_OPTION } from '../output.js';
import { writeWhole } from '../write-whole.js';

export function addPins(cli: Argv): Argv {
  return cli.command(
    'pins <file>',
    'Print the "pins" setting for a lock',
    (yargs) =>
      yargs
        .positional('file', {
          type: 'string',
          demandOption: true,
          describe: 'requirements.txt, poetry.lock, uv.lock or pylock.toml',
        })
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
            describe: 'NAME=VALUE: set a marker variable',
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
      const given = new Map(options.marker.map(parseAssignment));
      const python = options.binary
        ? (await inspect(options.binary, process.env)).interpreter.executable
        : options.python;
      let facts: Facts | undefined;
      const variable = (name: string): string =>
        given.get(name) ?? (facts ??= askInterpreter(python ?? 'python3')).markers[name] ?? '';
      const { pins, warnings } = pinsOf(readLock(options.file, variable));
      warnings.forEach(warn);
      const settings = options.settings === undefined ? {} : readAsWritten(options.settings);
      for (const [name, version] of Object.entries(settings.pins ?? {}))
        pins[normalizeName(name)] = version;
      const text = `${JSON.stringify({ ...settings, pins }, null, 2)}\n`;
      if (options.output === undefined) process.stdout.write(text);
      else await writeWhole(options.output, 0o666, (descriptor) => writeFileSync(descriptor, text));
    },
  );
}

function parseAssignment(text: string): [string, string] {
  const [, name = '', value = ''] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (MARKER_VARIABLES.includes(name)) return [name, value];
  throw new LaunchError(
    'usage',
    `--marker is not NAME=VALUE: ${text}`,
    `the names are ${MARKER_VARIABLES.join(', ')}`,
  );
}

function readAsWritten(file: string): { pins?: Record<string, string> } {
  const bytes = readFileSync(file);
  parseSettings(bytes, file);
  return JSON.parse(decodeText(bytes).trim() || '{}') as object;
}
