import { write } from '../test/support/layout.js';
import { HOST_PYTHON } from './machine.js';

export { write };

export interface Workload {
  name: string;
  program: string;
  /** For each wheel: its paths in site-packages, with the files that they symlink to. */
  wheels: Record<string, Record<string, string>>;
}

export function noWheel(): Workload {
  return { name: 'no wheel', program: 'pass', wheels: {} };
}

/** Wheels of one package each, all of which the program imports. */
export function syntheticWheels(
  directory: string,
  count: number,
  files = 33,
  tag = 'py3-none-any',
): Workload {
  const module = write(`${directory}/module.py`, 'VALUE = 1\n');
  const names = Array.from({ length: count }, (_, index) => `p${index}`);
  const modules = ['__init__', ...Array.from({ length: files - 3 }, (_, index) => `m${index}`)];
  const filesOf = (name: string): Record<string, string> => ({
    ...Object.fromEntries(modules.map((each) => [`${name}/${each}.py`, module])),
    [`${name}-1.0.dist-info/METADATA`]: write(
      `${directory}/${name}.METADATA`,
      `Name: ${name}\nVersion: 1.0\n`,
    ),
    [`${name}-1.0.dist-info/WHEEL`]: write(`${directory}/${name}.WHEEL`, `Tag: ${tag}\n`),
  });
  return {
    name: `${count} wheels`,
    program: names.map((name) => `import ${name}\n`).join(''),
    wheels: Object.fromEntries(names.map((name) => [name, filesOf(name)])),
  };
}

/** All that is installed for python3, if that includes what the program imports. */
export function realWheels(): Workload | undefined {
  const wheels = HOST_PYTHON.distributions;
  const program = 'import numpy, requests\nassert numpy.ones(3).sum() == 3\n';
  return wheels.numpy && wheels.requests ? { name: 'real wheels', program, wheels } : undefined;
}

export function countFiles({ wheels }: Workload): number {
  return Object.values(wheels).reduce((sum, files) => sum + Object.keys(files).length, 0);
}
