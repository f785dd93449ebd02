import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { execaSync } from 'execa';
import { layOut, write, writeTree, type Form } from '../test/support/layout.js';
import { CLI, PROJECT } from './machine.js';
import type { Contender } from './timer.js';
import type { Workload } from './workloads.js';

const MAIN = '_main/app/tool.py';

/** Lays a workload out in the ways that the contenders need. */
export class Build {
  readonly #main: string;

  constructor(
    readonly directory: string,
    private readonly workload: Workload,
    private readonly python: string,
  ) {
    this.#main = write(`${directory}/source/tool.py`, workload.program);
  }

  /** A binary with its runfiles beside it, as Bazel builds one. */
  binary(name: string, options: Form & { template?: string } = {}): string {
    const { template = readFileSync(`${PROJECT}/dist/launcher`, 'utf8'), ...form } = options;
    const binary = `${this.directory}/${name}/tool`;
    const rootOf = (wheel: string): string => `pypi_${wheel}/site-packages`;
    const fields = {
      main: MAIN,
      imports: Object.keys(this.workload.wheels).map(rootOf).join(':'),
      python_binary: this.python,
      target: '@@//app:tool',
    };
    const entries = new Map(this.#files(rootOf)).set(MAIN, this.#main);
    const pylaunch = (args: string[]): void => {
      execaSync(process.execPath, [...CLI.slice(1), ...args]);
    };
    layOut({ binary, runfilesPath: '_main/app/tool', template, fields, entries, pylaunch }, form);
    return binary;
  }

  /** The same files in an ordinary venv. */
  plainVenv(): string[] {
    const venv = `${this.directory}/venv`;
    execaSync(this.python, ['-m', 'venv', '--without-pip', venv]);
    const site = `lib/${readdirSync(`${venv}/lib`)[0]}/site-packages`;
    writeTree(venv, new Map(this.#files(() => site)));
    return [`${venv}/bin/python`, this.#main];
  }

  pack(binary: string, app: string): Contender {
    return this.warm(...CLI, 'pack', binary, '--quiet', '--output', app);
  }

  warm(...command: string[]): Contender {
    return this.#withCache(command, 'warm');
  }

  cold(...command: string[]): Contender {
    return { ...this.#withCache(command, 'cold'), emptied: `${this.directory}/cold` };
  }

  #withCache(command: string[], cache: string): Contender {
    const PATH = [dirname(this.python), dirname(process.execPath), '/usr/bin', '/bin'].join(':');
    return {
      command,
      env: { PATH, LANG: 'C.UTF-8', PYLAUNCH_CACHE: `${this.directory}/${cache}` },
    };
  }

  #files(rootOf: (wheel: string) => string): [string, string][] {
    return Object.entries(this.workload.wheels).flatMap(([wheel, files]) =>
      Object.entries(files).map(([path, file]): [string, string] => [
        `${rootOf(wheel)}/${path}`,
        file,
      ]),
    );
  }
}
