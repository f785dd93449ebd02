import { expect } from 'vitest';
import { remove } from './app.js';

export async function pack(app, flags = [], options = {}) {
  const file = `${app.root}/${app.name}.pyz`;
  expect(await app.cli(['pack', app.binary, '-o', file, ...flags], options)).toMatchObject({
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
  for (const folder of ['src', 'bin']) remove(`${app.root}/${folder}`);
  return file;
}
