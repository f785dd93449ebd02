import { mkdirSync } from 'node:fs';
import { expect } from 'vitest';
import { symlink, pathsUnder, remove, test, write } from '../support/app.js';
import { deploy } from '../support/deploy.js';
import { digestOf, namesIn, pack } from '../support/zip.js';

const STRAY = [
  '_main/.coverage',
  '_main/.pytest_cache/v/cache/lastfailed',
  'pypi_dep/site-packages/dep/generated.py',
  'pypi_dep/site-packages/stray.py',
];

const FORMS = [
  ['a manifest', {}],
  ['a plan', { manifest: false, planned: true }],
];

function litter(runfiles) {
  for (const runfilesPath of STRAY) write(`${runfiles}/${runfilesPath}`, 'left over');
}

test.for(FORMS)('with %s, stray files do not change a zip app', async ([, form], { app }) => {
  app.implicitInits('_main/app').withDependency().build(form);
  const clean = digestOf(await pack(app));
  litter(app.runfiles);
  const { stdout, stderr } = await app.cli(['pack', app.binary, '-o', 'x.pyz', '--json']);
  expect([JSON.parse(stdout).leftovers, stderr]).toEqual([STRAY, '']);
  expect(digestOf(`${app.root}/cwd/x.pyz`)).toBe(clean);
  expect((await app.cli(['pack', app.binary, '-o', 'x.pyz'])).stdout).toMatch(
    /\nLeft out 4 files .*: _main\/\.coverage, .*\.\.\.$/,
  );
});

test.for(FORMS)('with %s, venv --copy leaves out stray files', async ([, form], { app }) => {
  litter(app.withDependency().build(form).runfiles);
  const result = await app.cli(['venv', app.binary, 'venv', '--copy']);
  expect(result).toMatchObject({ exitCode: 0, stderr: '' });
  const paths = pathsUnder(`${app.root}/cwd/venv`);
  expect(paths.filter((path) => /\.coverage|pytest_cache|generated|stray/.test(path))).toEqual([]);
  const args = ['-c', 'import dep; print(dep.V)'];
  expect(await app.output({ file: `${app.root}/cwd/venv/bin/python`, args })).toBe('ok');
});

test('no file in a directory that the manifest lists is stray', async ({ app }) => {
  write(`${app.root}/src/directory/inner/data.txt`, '');
  mkdirSync(`${app.root}/src/directory/empty`);
  app.entries.set('_main/directory', `${app.root}/src/directory`);
  litter(app.withDependency().build().runfiles);
  expect(namesIn(await pack(app)).filter((name) => name.includes('/directory/'))).toEqual([
    'tool.runfiles/_main/directory/empty/',
    'tool.runfiles/_main/directory/inner/data.txt',
  ]);
});

test('the main file may be in a listed directory', async ({ app }) => {
  write(`${app.root}/src/directory/main.py`, 'print("ok")');
  app.entries.set('_main/directory', `${app.root}/src/directory`);
  app.mainPath = '_main/directory/main.py';
  litter(app.build().runfiles);
  await app.prints('ok', { file: await pack(app) });
});

test('settings that were put beside the binary are not stray', async ({ app }) => {
  app.main('import os; print(os.environ["A"])').build();
  write(`${app.runfiles}/${app.runfilesPath}.launch.json`, '{"env": {"A": "b"}}');
  await app.prints('b', { file: await pack(app) });
});

test.for([
  ['symlinks with no manifest or plan', (app) => app.build({ manifest: false }).binary],
  ['a copy with a plan', (app) => deploy(app, { planned: true })],
])('from %s, pack cannot tell stray files, and keeps all', async ([, build], { app }) => {
  const binary = build(app.withDependency());
  litter(`${binary}.runfiles`);
  expect(namesIn(await pack(app, [], { binary }))).toEqual(
    expect.arrayContaining(STRAY.map((runfilesPath) => `tool.runfiles/${runfilesPath}`)),
  );
});

test.for([
  [
    'lacks a symlinked source',
    (app) => symlink(app.entries.get(app.mainPath), `${app.runfiles}/_main/new.py`),
  ],
  ['lists a file that is gone', (app) => remove(`${app.runfiles}/_main/old.txt`)],
])('a manifest that %s is not followed, with a warning', async ([, change], { app }) => {
  app.file('_main/old.txt');
  litter(app.withDependency().build().runfiles);
  change(app);
  const { stderr } = await app.cli(['pack', app.binary, '-o', 'x.pyz']);
  expect(stderr).toMatch(/manifest is out of date.*_main\/(new\.py|old\.txt)/);
  expect(namesIn(`${app.root}/cwd/x.pyz`)).toContain('tool.runfiles/_main/.coverage');
});

test('a symlink that the manifest lacks is left out with a warning', async ({ app }) => {
  symlink(write(`${app.root}/log`, ''), `${app.main('').build().runfiles}/_main/latest`);
  const { stderr } = await app.cli(['pack', app.binary, '-o', 'x.pyz']);
  expect(stderr).toMatch(/left out 1 file .*_main\/latest/);
  expect(namesIn(`${app.root}/cwd/x.pyz`)).not.toContain('tool.runfiles/_main/latest');
});
