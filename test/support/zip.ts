import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { remove } from './app.js';
import { PYTHON } from './machine.js';

export async function pack(app, flags = [], { binary = app.binary, ...options } = {}) {
  const file = `${app.root}/${app.name}.pyz`;
  expect(await app.cli(['pack', binary, '-o', file, ...flags], options)).toMatchObject({
    exitCode: 0,
    stderr: '',
  });
  return file;
}

/** Builds and packs, and then deletes all that the app was made from. */
export async function packAlone(app, form = {}, flags = []) {
  const file = await pack(app.build(form), flags, {
    env: { PYLAUNCH_CACHE: `${app.root}/bin/cache` },
  });
  for (const directory of ['src', 'bin']) remove(`${app.root}/${directory}`);
  return file;
}

export function digestOf(file) {
  return createHash('sha256').update(readFileSync(file)).digest('hex');
}

export function namesIn(file) {
  const code =
    'import json, sys, zipfile; print(json.dumps(zipfile.ZipFile(sys.argv[1]).namelist()))';
  return JSON.parse(execaSync(PYTHON, ['-c', code, file]).stdout);
}
