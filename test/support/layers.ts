import { basename } from 'node:path';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { readLayers } from './container.js';
import { digestOf } from './zip.js';

/** Builds, and writes the layers with no warning. */
export async function writeLayers(app, { flags = [], output = 'layers', form, env } = {}) {
  const directory = `${app.root}/${output}`;
  const result = await app
    .build(form)
    .cli(['layers', app.binary, '-o', directory, ...flags], { env });
  expect(result).toMatchObject({ exitCode: 0, stderr: '' });
  return readLayers(directory);
}

export function digestsOf({ tars }) {
  return Object.fromEntries(tars.map((tar) => [basename(tar), digestOf(tar)]));
}

export function namesInTar(tar) {
  return execaSync('tar', ['--list', '--quoting-style=literal', '--file', tar], { lines: true })
    .stdout;
}
