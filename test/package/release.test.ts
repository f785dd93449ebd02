import { existsSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect } from 'vitest';
import { test, write } from '../support/app.js';
import { PROJECT } from '../support/machine.js';
import { copySource, release } from './source.js';

const { version } = JSON.parse(readFileSync(`${PROJECT}/package.json`, 'utf8'));
const NAME = `pylaunch-${version}`;

test('a release has the same bytes whatever the directory, mtimes, modes and stray files', async ({
  directory,
}) => {
  const [first, second] = [copySource(`${directory}/first`), copySource(`${directory}/second`)];
  await execa('chmod', ['-R', 'go=', `${second}/bazel`]);
  await execa('touch', ['-t', '201001010000', `${second}/MODULE.bazel`]);
  write(`${second}/bazel/.defs.bzl.swp`, 'stray');
  // The second names the same archive by its directory.
  await release(first, `file:///served/${NAME}.tar.gz`);
  await release(second, 'file:///served');
  await execa('diff', ['-r', `${first}/release`, `${second}/release`]);

  const { stdout } = await execa('tar', ['-tvzf', `${first}/release/${NAME}.tar.gz`]);
  expect(stdout).toMatch(new RegExp(`^-rwxr-xr-x .* ${NAME}/dist/launcher$`, 'm'));
  expect(stdout).toContain(`${NAME}/dist/THIRD-PARTY-LICENSES.txt`);
  expect(stdout).not.toMatch(/node_modules|\/launcher\//);
});

test('a release refuses a bad URL or two versions, and writes nothing', async ({ directory }) => {
  const source = copySource(`${directory}/source`);
  const refusal = async (...args) => {
    const options = { cwd: source, reject: false };
    const { exitCode, stderr } = await execa('node', ['build/release.mjs', ...args], options);
    expect([exitCode, existsSync(`${source}/release`)]).toEqual([1, false]);
    return stderr;
  };
  expect(await refusal()).toMatch(/^release: error: expected one URL\nhint: .*$/);
  expect(await refusal('/served')).toContain('not an https, http or file URL: /served');
  expect(await refusal('file:///served/a.zip')).toContain('must end in .tar.gz');
  write(`${source}/MODULE.bazel`, 'module(name = "pylaunch", version = "0.0.1")');
  expect(await refusal('file:///served')).toContain('MODULE.bazel does not have the version');
});
