import type { Plan } from '../../plan/plan.js';
import { sitePackagesOf } from '../../plan/venv/merge.js';
import { flagsOf, safePathFlag, skipsSite } from '../../start/command/command.js';
import { RUNNER } from '../../start/venv/hook-files.js';
import type { ShippedBinary } from '../binaries.js';
import type { Places } from './places.js';
import type { ImagePython } from './python.js';
import INNER_LAUNCHER from './inner-launcher.py';

/** How a binary starts where there is no shell. */
export interface Start {
  command: string[];
  variables: [name: string, value: string][];
  /** For the front of PATH. */
  bin: string;
}

/**
 * The library path is not among the variables, where it would replace the base image's, and with it
 * a GPU's driver. The start-up hook adds it.
 */
export function startOf(binary: ShippedBinary, python: ImagePython, places: Places): Start {
  const plan = planForImage(binary);
  const venv = places.venvOf(binary);
  const flags = flagsOf(plan);
  const runner = skipsSite(flags) ? [`${venv}/${sitePackagesOf(plan.libName)}/${RUNNER}`, ''] : [];
  const { file, module } = plan.entry;
  const command = [
    `${venv}/bin/python3`,
    safePathFlag(python.version),
    ...flags.map(({ text }) => text),
    ...runner,
    ...(file === undefined ? ['-m', module] : [`${places.runfiles}/${file}`]),
  ];
  const variables = Object.entries({ ...plan.settings.env, RUNFILES_DIR: places.runfiles });
  return { command, variables, bin: `${venv}/bin` };
}

/** The bytecode is in the layers, and a directory for it in the venv could not be written. */
export function planForImage({ plan }: ShippedBinary): Plan {
  const { settings } = plan;
  if (settings.bytecode !== 'cache') return plan;
  return { ...plan, settings: { ...settings, bytecode: 'default' } };
}

/** A Python script that starts the binary, as its launcher would have. */
export function renderInnerLauncher(start: Start): Buffer {
  // JSON of strings and lists is Python too.
  const values = [start.command, start.variables, start.bin].map((each) => JSON.stringify(each));
  return Buffer.from(`#!${start.bin}/python3 -IS\n${INNER_LAUNCHER}start(${values.join(', ')})\n`);
}
