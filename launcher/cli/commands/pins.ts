import { writeFileSync } from 'node:fs';
import type { Argv } from 'yargs';
import { errnoOf } from '../../../runfiles/errors.js';
import { LaunchError } from '../../base/errors.js';
import { warn } from '../../base/log.js';
import { writeWhole } from '../../base/write-whole.js';
import { inspect } from '../../inspect/inspect.js';
import { nameOfInput, readAtMost, STDIN } from '../../locks/input.js';
import { readLock } from '../../locks/lock.js';
import { unlessUnrunnable, withAssignments } from '../../locks/marker-values.js';
import { printWarnings } from '../../locks/messages.js';
import { pinsOf } from '../../locks/pins.js';
import { askInterpreter, type Facts } from '../../locks/python-traits.js';
import type { Variables } from '../../locks/syntax/markers.js';
import { KNOWN_FORMATS } from '../../locks/syntax/problem.js';
import { normalizeName } from '../../plan/wheels/wheels.js';
import {
  MAX_SETTINGS_BYTES,
  parseGivenSettings,
  type Settings,
} from '../../read/settings/settings.js';
import { JSON_OPTION } from '../print/output.js';

const LIMIT = `${MAX_SETTINGS_BYTES >> 20} MiB`;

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
      const python = options.binary
        ? (await inspect(options.binary, process.env)).interpreter.executable
        : options.python;
      const lock = readLock(options.file, withAssignments(options.marker, variablesOf(python)));
      const { pins, warnings } = pinsOf(lock);
      const settings = options.settings === undefined ? {} : readSettings(options.settings);
      const misfit = unlessUnrunnable(() => lock.findMisfit());
      printWarnings([...(misfit ? [misfit] : []), ...lock.warnings, ...warnings]);
      for (const [name, version] of Object.entries(settings.pins ?? {}))
        pins[normalizeName(name)] = version;
      const text = `${JSON.stringify({ ...settings, pins }, null, 2)}\n`;
      if (Buffer.byteLength(text) > MAX_SETTINGS_BYTES)
        warn(`the output is larger than ${LIMIT}, so a launch will refuse it as settings`);
      if (options.output === undefined) process.stdout.write(text);
      else await writeWhole(options.output, 0o666, (descriptor) => writeFileSync(descriptor, text));
    },
  );
}

/** Starts the interpreter once, and only if a variable is needed. */
function variablesOf(python = 'python3'): Variables {
  let answer: Facts | Error | undefined;
  return (name) => {
    try {
      answer ??= askInterpreter(python);
    } catch (error) {
      answer = error as Error;
    }
    if (answer instanceof Error) throw answer;
    return answer.markers[name] ?? '';
  };
}

function readSettings(file: string): Partial<Settings> {
  const name = nameOfInput(file);
  try {
    const bytes = readAtMost(file, MAX_SETTINGS_BYTES);
    if (bytes) return parseGivenSettings(bytes, name);
  } catch (error) {
    if (!errnoOf(error)) throw error;
    const problem = `cannot read the settings (${errnoOf(error)}): ${name}`;
    throw new LaunchError('bad-settings', problem, 'check the path and its permissions');
  }
  const hint = 'check that this is a settings file';
  throw new LaunchError('too-large', `larger than ${LIMIT}: ${name}`, hint);
}
