import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { describe, expect } from 'vitest';
import { Runfiles } from '../../runfiles/index.js';
import { symlink, remove, test, write } from '../support/app.js';
import { DIST } from '../support/machine.js';

const MAPPING =
  ',demo,_main\n,renamed,lib~\nlib~,own,lib~\next~~*,dep,lib~\next~~special,dep,_main\n';

function open(app, backend) {
  app.main('');
  app.file('_repo_mapping', MAPPING);
  app.file('_main/data/plain.txt', 'plain');
  app.file('_main/data/a b\\c\né.txt', 'odd');
  app.file('lib~/note.txt', 'note');
  app.file('renamed', 'at the root');
  app.implicitInits('_main/data');
  app.entries.set('_main/data/alias.txt', 'plain.txt');
  app.entries.set('_main/elsewhere', '../lib~');
  app.entries.set('_main/tree', `${app.root}/tree`);
  write(`${app.root}/tree/sub/leaf.txt`, 'leaf');
  app.build({ tree: backend === 'directory' });
  return backend === 'directory'
    ? Runfiles.fromDirectory(app.runfiles)
    : Runfiles.fromManifest(`${app.runfiles}_manifest`);
}

describe.each(['directory', 'manifest'])('with a %s', (backend) => {
  test.for([
    ['_main/data/plain.txt', '', 'plain'],
    ['demo/data/plain.txt', '', 'plain'],
    ['_main/data/a b\\c\né.txt', '', 'odd'],
    ['_main/data/__init__.py', '', ''],
    ['_main/data/alias.txt', '', 'plain'],
    ['_main/elsewhere/note.txt', '', 'note'],
    ['_main/tree/sub/leaf.txt', '', 'leaf'],
    ['renamed/note.txt', '', 'note'],
    ['renamed/note.txt', undefined, 'note'],
    ['renamed', '', 'at the root'],
    ['own/note.txt', 'lib~', 'note'],
    ['dep/note.txt', 'ext~~any', 'note'],
    ['dep/data/plain.txt', 'ext~~special', 'plain'],
  ])('%j from %j reads %j', ([path, source, content], { app }) => {
    expect(readFileSync(open(app, backend).rlocation(path, source), 'utf8')).toBe(content);
  });

  test("one repository does not see another's names", ({ app }) => {
    expect(open(app, backend).rlocation('own/note.txt', '')).toBe(
      backend === 'manifest' ? undefined : `${app.runfiles}/own/note.txt`,
    );
  });

  test('paths that are not normal are refused, and absolute ones pass', ({ app }) => {
    const runfiles = open(app, backend);
    for (const path of ['', '../a', 'a/..', 'a/../b', './a', 'a/./b', 'a/.', 'a//b', '\\a']) {
      expect(() => runfiles.rlocation(path), path).toThrow(
        expect.objectContaining({ code: 'bad-path' }),
      );
    }
    expect(() => runfiles.rlocation(1)).toThrow(TypeError);
    expect(runfiles.rlocation('/etc/x')).toBe('/etc/x');
  });

  test('directories are listed', ({ app }) => {
    const runfiles = open(app, backend);
    expect(runfiles.list('demo/data')).toEqual([
      '__init__.py',
      'a b\\c\né.txt',
      'alias.txt',
      'plain.txt',
    ]);
    expect(runfiles.list('renamed')).toEqual(['note.txt']);
    expect(runfiles.list('_main/tree/sub')).toEqual(['leaf.txt']);
    expect(runfiles.list('')).toContain('lib~');
    expect([runfiles.list('_main/data/plain.txt'), runfiles.list('absent')]).toEqual([
      undefined,
      undefined,
    ]);
  });

  test('envVars() leads a child to the same runfiles', ({ app }) => {
    const runfiles = open(app, backend);
    expect(runfiles.envVars()).toMatchObject({
      RUNFILES_DIR: app.runfiles,
      JAVA_RUNFILES: app.runfiles,
    });
    expect(Runfiles.create(runfiles.envVars()).rlocation('lib~/note.txt')).toBe(
      runfiles.rlocation('lib~/note.txt'),
    );
  });

  test('discovery follows symlinks to the executable', ({ app }) => {
    const expected = open(app, backend).rlocation('lib~/note.txt');
    symlink('../bin/app/tool', `${app.root}/home/one`);
    const found = Runfiles.discover(symlink(`${app.root}/home/one`, `${app.root}/cwd/two`));
    expect(found.rlocation('lib~/note.txt')).toBe(expected);
  });

  test("the caller's repository is known although Node resolves symlinks", async ({ app }) => {
    const script = `import { Runfiles } from '${DIST}/runfiles/esm/index.js';
const runfiles = Runfiles.create();
console.log(runfiles.currentRepository(), runfiles.rlocation('own/note.txt').endsWith('lib~/note.txt'));`;
    app.file('lib~/js/who.mjs', script);
    const runfiles = open(app, backend);
    const { stdout } = await execa(process.execPath, [runfiles.rlocation('lib~/js/who.mjs')], {
      env: runfiles.envVars(),
    });
    expect(stdout).toBe('lib~ true');
    expect(runfiles.currentRepository(runfiles.rlocation('_main/data/plain.txt'))).toBe('');
    expect(() => runfiles.currentRepository()).toThrow(
      /not one of the runfiles: .*lookup\.test\.ts/,
    );
  });
});

test('there is nothing to create or discover without runfiles', ({ directory }) => {
  expect([Runfiles.create({}), Runfiles.discover(`${directory}/tool`)]).toEqual([
    undefined,
    undefined,
  ]);
});

test('a lookup does not go back to the manifest', ({ app }) => {
  const runfiles = open(app, 'manifest');
  remove(`${app.runfiles}_manifest`);
  expect(runfiles.rlocation('renamed/note.txt')).toBe(`${app.root}/src/lib~/note.txt`);
});

test('importing the library reads nothing', async () => {
  const code = `const { Runfiles } = require('${DIST}/runfiles/cjs'); console.log(typeof Runfiles)`;
  const flags = ['--experimental-permission', `--allow-fs-read=${DIST}/*`].slice(
    process.version.startsWith('v20') ? 0 : 2,
  );
  const env = { RUNFILES_MANIFEST_FILE: '/absent', NODE_EXTRA_CA_CERTS: undefined };
  expect((await execa(process.execPath, [...flags, '-e', code], { env })).stdout).toBe('function');
});
