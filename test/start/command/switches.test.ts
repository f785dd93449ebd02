import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { symlink, test, write } from '../../support/app.js';

const SWITCHES = ['PYLAUNCH_AS_PYTHON', 'PYLAUNCH_PREPARE', 'PYLAUNCH_VERBOSE'];
const all = (value) => Object.fromEntries(SWITCHES.map((name) => [name, value]));

test('the program runs with every switch off, however that is spelt', async ({ app }) => {
  await app.withDependency().build().prints('ok');
  for (const value of ['', '0', 'false', 'False', 'NO', 'n', 'Off'])
    await app.printsWarm('ok', { env: all(value) });
});

test.for(['1', 'true', 'TRUE', 'yes', 'Y', 'on'])('%s switches each on', async (value, { app }) => {
  app.withDependency().build();
  const args = ['-c', 'print(7)'];
  expect(await app.output({ args, env: { PYLAUNCH_AS_PYTHON: value } })).toBe('7');
  expect(await app.output({ env: { PYLAUNCH_PREPARE: value } })).toBe(app.cached('venvs')[0]);
  expect((await app.run({ env: { PYLAUNCH_VERBOSE: value } })).stderr).toContain('pylaunch: exec');
});

test.for([...SWITCHES, 'PYLAUNCH_CACHE_MAX_DAYS', 'PYLAUNCH_CACHE_MAX_MB'])(
  'any other value of %s is refused',
  async (name, { app }) => {
    await app
      .withDependency()
      .build()
      .refuses([name, '$(maybe)'], { env: { [name]: '$(maybe)' } });
  },
);

test('a zip app reads them in the same way', async ({ app }) => {
  const file = `${app.root}/tool.pyz`;
  await app.cli(['pack', app.withDependency().build().binary, '-o', file]);
  await app.prints('ok', { file, env: all('false') });
  await app.refuses(['PYLAUNCH_PREPARE'], { file, env: { PYLAUNCH_PREPARE: '2' } });
});

test('a test cannot pass by being prepared, or by being a Python with nothing to run', async ({
  app,
}) => {
  symlink(app.withDependency().build().binary, `${app.root}/srcdir/_main/app/tool`);
  const env = {
    TEST_SRCDIR: `${app.root}/srcdir`,
    TEST_WORKSPACE: '_main',
    TEST_BINARY: 'app/tool',
  };
  for (const name of ['PYLAUNCH_PREPARE', 'PYLAUNCH_AS_PYTHON'])
    await app.refuses([name, 'without running'], { env: { ...env, [name]: '1' } });
  const asPython = { ...env, PYLAUNCH_AS_PYTHON: '1' };
  expect(await app.output({ args: ['-c', 'print(7)'], env: asPython })).toBe('7');
  const underRun = { ...asPython, BUILD_WORKING_DIRECTORY: app.root };
  expect(await app.output({ input: 'print(8)', env: underRun })).toBe('8');
});

test('a launcher that is cut after any line of its head fails', async ({ app }) => {
  const text = readFileSync(app.withDependency().build().binary, 'utf8');
  const lines = text.slice(0, text.indexOf('\n_pl_try_plan "$@"\n')).split('\n');
  const first = lines.findIndex((line) => line.includes('cut short'));
  for (let count = first + 1; count < lines.length; count += 7) {
    write(app.binary, `${lines.slice(0, count).join('\n')}\n`, 0o755);
    expect((await app.run()).exitCode, `${count} lines`).not.toBe(0);
  }
});
