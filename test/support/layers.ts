import { basename } from 'node:path';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { readLayers } from './container.js';
import { PYTHON } from './machine.js';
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

/** Read by Python, since GNU's tar and that of macOS list members differently. */
export function membersOfTar(tar) {
  const code = `import json, sys, tarfile
print(json.dumps([{**each.get_info(), "type": None} for each in tarfile.open(sys.argv[1])]))`;
  return JSON.parse(execaSync(PYTHON, ['-c', code, tar]).stdout);
}

export function namesInTar(tar) {
  return membersOfTar(tar).map(({ name }) => name);
}
