import { chmodSync, writeFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { pathsUnder, test, write } from '../../support/app.js';
import { deploy, FIXED_MTIME, setMtimes } from '../../support/deploy.js';
import { needsOtherUser, NOBODY } from '../../support/machine.js';

/**
 * Deploys releases 1 and 2, whose files have the same mtimes and sizes. Each must print its number.
 */
async function upgrade(app, change, options) {
  for (const release of ['1', '2']) {
    change(release);
    await app.prints(release, { file: deploy(app, { mtime: FIXED_MTIME }), ...options });
  }
}

describe('after an upgrade with fixed file mtimes', () => {
  test('the new settings apply', async ({ app }) => {
    app.withDependency('import dep, os; print(os.environ["V"])');
    await upgrade(app, (V) => app.settings({ env: { V } }));
  });

  test("a wheel's renamed module is symlinked", async ({ app }) => {
    const site = app.wheel('w', {});
    app.main('import importlib.util as u; print(*(n for n in "12" if u.find_spec("m" + n)))');
    await upgrade(app, (release) => {
      app.entries.delete(`${site}/m1.py`);
      app.file(`${site}/m${release}.py`);
    });
  });

  test('a manifest that leads to other files is followed', async ({ app }) => {
    app.main('import own; print(own.V)');
    for (const release of ['1', '2']) {
      app.entries.set('_main/own.py', write(`${app.root}/${release}.py`, `V = ${release}`));
      app.build({ tree: false });
      setMtimes(`${app.root}/bin`, FIXED_MTIME);
      await app.prints(release);
    }
  });

  test('a console script calls its new function', async ({ app }) => {
    const site = app.wheel('w', { 'w.py': 'def f1(): print(1)\ndef f2(): print(2)' });
    app.main('import os; os.system("hi")');
    await upgrade(app, (release) =>
      app.file(`${site}/w-1.0.dist-info/entry_points.txt`, `[console_scripts]\nhi = w:f${release}`),
    );
  });
});

const MODULES = ['_main/own.py', 'pypi_w/site-packages/flat.py', 'pypi_w/site-packages/p/m.py'];

function withModules(app) {
  app.wheel('w', { 'p/__init__.py': '' });
  return app.main('import flat, own, p.m; print(*{flat.V, own.V, p.m.V})');
}

describe('old bytecode never runs', () => {
  const release = (app) => (number) =>
    MODULES.forEach((runfilesPath) => app.file(runfilesPath, `V = ${number}`));

  test('with bytecode in the cache', async ({ app }) => {
    await upgrade(withModules(app).settings({ bytecode: 'cache' }), release(app));
  });

  test('in a read-only image whose cache outlives it', async ({ app, skip }) => {
    app.python = needsOtherUser({ skip });
    chmodSync(`${app.root}/tmp`, 0o1777);
    await upgrade(withModules(app), release(app), NOBODY);
  });

  test.for(['a launch', 'prepare'])(
    'in a tree that %s compiled, and an archive then overwrote',
    async (compiler, { app }) => {
      release(withModules(app))(1);
      const file = deploy(app, { mtime: FIXED_MTIME });
      if (compiler === 'prepare') await app.cli(['prepare', '--compile', file]);
      else await app.prints('1', { file });
      expect(pathsUnder(`${file}.runfiles`).join()).toContain('__pycache__/own.');
      for (const runfilesPath of MODULES)
        writeFileSync(`${file}.runfiles/${runfilesPath}`, 'V = 2');
      setMtimes(`${app.root}/deployed`, FIXED_MTIME);
      await app.prints('2', { file });
    },
  );
});
