import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { execaSync } from 'execa';
import { CLI, PROJECT } from './machine.js';
import type { Contender } from './timer.js';
import { write, type Workload } from './workloads.js';

const MAIN = '_main/app/tool.py';

/** Lays a workload out in the ways that the contenders need. */
export class Build {
  readonly #main: string;

  constructor(
    readonly folder: string,
    private readonly workload: Workload,
    private readonly python: string,
  ) {
    this.#main = write(`${folder}/source/tool.py`, workload.program);
  }

  /** A binary with a tree of links beside it, as Bazel builds one. A sandbox has no manifest. */
  binary(
    name: string,
    { template = readFileSync(`${PROJECT}/dist/launcher`, 'utf8'), manifest = true } = {},
  ): string {
    const binary = `${this.folder}/${name}/tool`;
    const rootOf = (wheel: string): string => `pypi_${wheel}/site-packages`;
    const fields: Record<string, string> = {
      shebang: '#!/usr/bin/env python3',
      main: MAIN,
      imports: Object.keys(this.workload.wheels).map(rootOf).join(':'),
      python_binary: this.python,
      workspace_name: '_main',
      import_all: 'True',
      is_zipfile: 'False',
      coverage_tool: '',
      target: '@@//app:tool',
    };
    write(
      binary,
      template.replace(/%(\w+)%/g, (whole, field: string) => fields[field] ?? whole),
      0o755,
    );
    const entries = [[MAIN, this.#main], ['_main/app/tool', binary], ...this.#files(rootOf)];
    link(`${binary}.runfiles`, entries);
    if (manifest) {
      const lines = entries.map((entry) => `${entry.join(' ')}\n`);
      symlinkSync(
        write(`${binary}.runfiles_manifest`, lines.sort().join('')),
        `${binary}.runfiles/MANIFEST`,
      );
    }
    return binary;
  }

  /** The same files in an ordinary venv. */
  plainVenv(): string[] {
    const venv = `${this.folder}/venv`;
    execaSync(this.python, ['-m', 'venv', '--without-pip', venv]);
    const site = `lib/${readdirSync(`${venv}/lib`)[0]}/site-packages`;
    link(venv, [...new Map(this.#files(() => site))]);
    return [`${venv}/bin/python`, this.#main];
  }

  pack(binary: string, app: string): Contender {
    return this.warm(...CLI, 'pack', binary, '--quiet', '--output', app);
  }

  warm(...command: string[]): Contender {
    return this.#withCache(command, 'warm');
  }

  cold(...command: string[]): Contender {
    return { ...this.#withCache(command, 'cold'), emptied: `${this.folder}/cold` };
  }

  #withCache(command: string[], cache: string): Contender {
    const PATH = [dirname(this.python), dirname(process.execPath), '/usr/bin', '/bin'].join(':');
    return { command, env: { PATH, LANG: 'C.UTF-8', PYLAUNCH_CACHE: `${this.folder}/${cache}` } };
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

function link(root: string, entries: string[][]): void {
  for (const folder of new Set(entries.map(([key]) => dirname(`${root}/${key}`)))) {
    mkdirSync(folder, { recursive: true });
  }
  for (const [key, target = ''] of entries) symlinkSync(target, `${root}/${key}`);
}
