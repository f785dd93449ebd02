import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { inflateRawSync } from 'node:zlib';
import { expect } from 'vitest';
import { listDeflated, saveDeflated } from '../../../launcher/ship/deflate/saved.js';
import { memberOf, Mode } from '../../../launcher/ship/member.js';
import { test } from '../../support/app.js';

test('deflated members read back whole, and equal ones are stored once', async ({ directory }) => {
  const text = Buffer.from('import os\n'.repeat(500));
  const contents = { 'a.py': text, noise: randomBytes(4096), 'twin.py': text, empty: Buffer.of() };
  const members = Object.entries(contents).map(([name, bytes]) => memberOf(name, Mode.file, bytes));
  await saveDeflated(members, `${directory}/deflated`);

  const listed = listDeflated(`${directory}/deflated`, '/runfiles');
  const read = ({ file, offset, length, isDeflated }) => {
    const stored = readFileSync(file).subarray(offset, offset + length);
    return isDeflated ? inflateRawSync(stored) : stored;
  };
  expect(Object.fromEntries(listed.map(({ name, saved }) => [name, read(saved)]))).toEqual(
    contents,
  );
  const [first, , twin] = listed.map(({ saved }) => saved);
  expect(twin).toEqual(first);
  expect(first.length).toBeLessThan(text.length);
});
