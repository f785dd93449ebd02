import { lstatSync, readFileSync, readlinkSync } from 'node:fs';
import { expect } from 'vitest';
import { pathsUnder, test } from '../support/app.js';

const LONGEST_SHEBANG = 127;
const REST_OF_SHEBANG = '#!/pylaunch-v1/venvs/tool-0123456789abcdef/bin/python3\n'.length;
const withShebangOf = (bytes) => (root) => `${root}/`.padEnd(bytes - REST_OF_SHEBANG, 'c');

/** The files that depend on where the venv and its interpreter are. */
function placedFiles(venv) {
  const paths = [`${venv}/pyvenv.cfg`, ...pathsUnder(`${venv}/bin`)];
  const contentOf = (path) =>
    lstatSync(path).isSymbolicLink() ? readlinkSync(path) : readFileSync(path, 'utf8');
  return Object.fromEntries(
    paths
      .filter((path) => !/\/bin(\/activate|\/pip[\d.]*)?$/.test(path))
      .map((path) => [path.slice(venv.length), contentOf(path).replaceAll(venv, 'VENV')]),
  );
}

test.for([
  ['the longest #! line', withShebangOf(LONGEST_SHEBANG), {}, '#!VENV/bin/python3'],
  ['a longer one', withShebangOf(LONGEST_SHEBANG + 1), {}, '#!/bin/bash -p'],
  ['a space', (root) => `${root}/a b`, {}, '#!/bin/bash -p'],
  ['isolation', (root) => `${root}/c`, { isolated: true }, '#!/bin/bash -p'],
])(
  'the command and the writer agree on the interpreter and the scripts, with %s',
  async ([, cacheIn, settings, shebang], { app }) => {
    app.cache = cacheIn(app.root);
    app.wheel('cli', { 'cli-1.0.dist-info/entry_points.txt': '[console_scripts]\nhi = cli:main' });
    app.main('import sys; print(sys.prefix)').settings(settings);
    const launched = await app.build().output();
    const forEditor = launched.replace('/pylaunch-v1/', '/same-length/');
    expect((await app.cli(['venv', app.binary, forEditor])).exitCode).toBe(0);
    expect(placedFiles(forEditor)).toEqual(placedFiles(launched));
    expect(placedFiles(launched)['/bin/hi'].split('\n')[0]).toBe(shebang);
  },
);
