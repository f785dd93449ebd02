import { readdirSync, readFileSync, writeSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { newScratchPath } from '../../launcher/base/scratch.js';
import { writeWhole } from '../../launcher/base/write-whole.js';
import { test, write } from '../support/app.js';

test('a write that fails leaves the old file, and no scratch file', async ({ directory }) => {
  const file = write(`${directory}/output`, 'old');
  const failing = writeWhole(file, 0o644, (descriptor) => {
    writeSync(descriptor, 'half');
    throw new Error('interrupted');
  });
  await expect(failing).rejects.toThrow('interrupted');
  expect([readdirSync(directory), readFileSync(file, 'utf8')]).toEqual([['output'], 'old']);
});

test('the scratch file of a dead process is removed, and those of others stay', ({ directory }) => {
  const own = write(newScratchPath(directory, 'scratch-'), '');
  const ofProcess = (pid) => write(own.replace(/-\d+-(?=\w{8}$)/, `-${pid}-`), '');
  ofProcess(execaSync('sh', ['-c', 'echo $$']).stdout);
  const kept = [own, ofProcess(process.ppid), write(`${directory}/scratch-notes`, '')];
  newScratchPath(directory, 'scratch-');
  expect(
    readdirSync(directory)
      .map((name) => `${directory}/${name}`)
      .sort(),
  ).toEqual(kept.sort());
});
