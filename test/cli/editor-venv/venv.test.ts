import { lstatSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { expect } from 'vitest';
import { expectRefusal, pathsUnder, remove, test, write } from '../../support/app.js';
import { PYTHON, PYTHON_VERSION } from '../../support/machine.js';
import { withExtension } from '../../support/native.js';
import { packAlone } from '../../support/zip.js';

const USE = [
  '-c',
  'import dep, os; from app import ext; print(dep.V, ext.value, os.environ["A"], os.path.isdir(os.environ["RUNFILES_DIR"]))',
];
const prepared = (app) => withExtension(app.withDependency()).settings({ env: { A: '$a' } });

test('the venv works with no launcher, no cache and no activation', async ({ app }) => {
  const venv = `${app.root}/my $(venv)`;
  await app.cli(['venv', prepared(app).build().binary, venv]);
  remove(app.cache);
  await app.prints('ok 42 $a True', { file: `${venv}/bin/python`, args: USE });
  expect(
    readFileSync(`${venv}/lib/python${PYTHON_VERSION}/site-packages/00-pylaunch.pth`, 'utf8'),
  ).toContain(`${app.runfiles}/_main\n`);
  const script =
    'before=$(env); . "$0/bin/activate"; . "$0/bin/activate"; command -v python; echo "$A"; deactivate; [ "$(env)" = "$before" ]';
  for (const file of ['bash', 'sh'])
    await app.prints(`${venv}/bin/python\n$a`, {
      file,
      args: ['-euc', script, venv],
      stdin: 'ignore',
    });
});

test.for(['--copy', 'a zip app', 'a manifest'])(
  'with %s, the venv needs nothing else',
  async (kind, { app }) => {
    prepared(app);
    const binary =
      kind === 'a zip app' ? await packAlone(app) : app.build({ tree: kind === '--copy' }).binary;
    const venv = `${app.root}/venv`;
    await app.cli(['venv', binary, venv, ...(kind === '--copy' ? [kind] : [])]);
    for (const folder of ['src', 'bin', 'cache']) remove(`${app.root}/${folder}`);
    await app.prints('ok 42 $a True', { file: `${venv}/bin/python`, args: USE });
    const targets = pathsUnder(venv)
      .filter((path) => lstatSync(path).isSymbolicLink())
      .map((path) => realpathSync(path));
    expect(new Set(targets)).toEqual(new Set([PYTHON, `${venv}/lib`]));
  },
);

test('with --copy, a made-up __init__.py still hides nothing', async ({ app }) => {
  app.madeUp(`${app.wheel('a', { 'ns/a.py': '' })}/ns`).main('');
  const venv = `${app.root}/venv`;
  await app.cli(['venv', app.build().binary, venv, '--copy']);
  const args = ['-c', 'import ns.a; print(ns.__file__)'];
  await app.prints('None', { file: `${venv}/bin/python`, args });
});

test('a second run refreshes the venv and keeps what the user added', async ({ app }) => {
  const venv = `${app.root}/venv`;
  const site = `${venv}/lib/python${PYTHON_VERSION}/site-packages`;
  await app.cli(['venv', app.withDependency().build().binary, venv]);
  write(`${site}/debugger/__init__.py`, '');
  app.imports = [];
  app.wheel('fresh', { 'fresh.py': '' });
  expect(await app.cli(['venv', app.build().binary, venv])).toMatchObject({ exitCode: 0 });
  expect(readdirSync(site).filter((name) => /^[a-z.]+$/.test(name))).toEqual([
    'debugger',
    'fresh.py',
  ]);
  app.wheel('debugger', { 'debugger/__init__.py': '' });
  expectRefusal(await app.cli(['venv', app.build().binary, venv]), [`${site}/debugger`]);
});

test('a folder that it did not make is left alone', async ({ app }) => {
  const file = write(`${app.root}/mine/pyvenv.cfg`, 'mine');
  for (const path of [`${app.root}/mine`, file]) {
    expectRefusal(await app.cli(['venv', app.main('').build().binary, path]), [
      'not made by',
      path,
    ]);
  }
  expect(pathsUnder(`${app.root}/mine`)).toEqual([file]);
});
