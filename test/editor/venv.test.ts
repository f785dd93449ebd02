import {
  lstatSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  symlinkSync,
} from 'node:fs';
import { expect } from 'vitest';
import { expectRefusal, pathsUnder, remove, test, write } from '../support/app.js';
import { deploy } from '../support/deploy.js';
import { needs, PYTHON, PYTHON_VERSION, which } from '../support/machine.js';
import { answerLibrary, extension, withExtension } from '../support/native.js';
import { packAlone } from '../support/zip.js';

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
    for (const directory of ['src', 'bin', 'cache']) remove(`${app.root}/${directory}`);
    await app.prints('ok 42 $a True', { file: `${venv}/bin/python`, args: USE });
    const targets = pathsUnder(venv)
      .filter((path) => lstatSync(path).isSymbolicLink())
      .map((path) => realpathSync(path));
    expect(new Set(targets)).toEqual(new Set([PYTHON, `${venv}/lib`]));
  },
);

test('with --copy, an implicit __init__.py still hides nothing', async ({ app }) => {
  app.implicitInits(`${app.wheel('a', { 'ns/a.py': '' })}/ns`).main('');
  const venv = `${app.root}/venv`;
  await app.cli(['venv', app.build().binary, venv, '--copy']);
  const args = ['-c', 'import ns.a; print(ns.__file__)'];
  await app.prints('None', { file: `${venv}/bin/python`, args });
});

test.for(['links', '--copy', 'a copied tree'])(
  'with %s, a wheel shows only the __init__.py files that it came with',
  async (form, { app }) => {
    const files = { 'a/__init__.py': '', 'a/loose/b.py': '' };
    const record = `${Object.keys(files).join(',,\n')},,\n`;
    const root = app.wheel('a', { ...files, 'a-1.0.dist-info/RECORD': record });
    app.implicitInits(root, `${root}/a/loose`).main('').build({ manifest: false });
    if (form === 'a copied tree') {
      await app.output({ file: 'cp', args: ['-RL', app.runfiles, `${app.root}/copy`] });
      remove(app.runfiles);
      renameSync(`${app.root}/copy`, app.runfiles);
    }
    const site = `${app.root}/venv/lib/python${PYTHON_VERSION}/site-packages`;
    await app.cli(['venv', app.binary, `${app.root}/venv`, ...(form === '--copy' ? [form] : [])]);
    const inits = pathsUnder(site).filter((path) => /(?<!_pylaunch_site)\/__init__.py$/.test(path));
    expect(inits).toEqual([`${site}/a/__init__.py`]);
  },
);

test.for([[[]], [['--copy']]])(
  'an rpath out of a wheel still holds (%j)',
  async ([flags], { app }) => {
    const root = app.wheel('a', { 'a/__init__.py': '#' });
    extension(app, `${root}/a/ext.so`, {
      needs: [answerLibrary(app, '_main/solib/libanswer.so', 7)],
      flags: ['-Wl,-rpath,$ORIGIN/../../../_main/solib'],
    });
    await app.cli(['venv', app.main('').build().binary, `${app.root}/venv`, ...flags]);
    const args = ['-c', 'from a import ext; print(ext.value)'];
    await app.prints('7', { file: `${app.root}/venv/bin/python`, args });
  },
);

test('mypy types first-party modules, when activated or with the printed setting', async ({
  app,
  skip,
}) => {
  const mypy = needs({ skip }, which('mypy'), 'mypy');
  app.file('_main/lib/own.py', 'V = 1');
  app.importRoot('_main/root', { 'top.py': 'V = ""' });
  app.implicitInits('_main/lib').main('');
  const { stdout } = await app.cli(['venv', app.build().binary, 'venv']);
  write(`${app.root}/cwd/use.py`, 'import lib.own, top\nreveal_type((lib.own.V, top.V))');
  for (const start of ['. venv/bin/activate;', stdout.split('\n').at(-1)]) {
    const script = `${start} "$0" --python-executable venv/bin/python use.py`;
    expect(await app.output({ file: 'sh', args: ['-c', script, mypy] })).toMatch(
      /Revealed type is "tuple\[(builtins.)?int, (builtins.)?str\]"\nSuccess/i,
    );
  }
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

test('a directory that it did not make is left alone', async ({ app }) => {
  const file = write(`${app.root}/mine/pyvenv.cfg`, 'mine');
  for (const path of [`${app.root}/mine`, file]) {
    expectRefusal(await app.cli(['venv', app.main('').build().binary, path]), [
      'not made by',
      path,
    ]);
  }
  expect(pathsUnder(`${app.root}/mine`)).toEqual([file]);
});

test.for([[[]], [['--copy']]])(
  'the venv of a copied tree is exact if that has a plan (%j)',
  async ([flags], { app }) => {
    const site = app.wheel('a', { 'a/__init__.py': '#', 'a/versions/one.py': '' });
    app.implicitInits(`${site}/a/versions`).importRoot('_main/early', { 'mine/__init__.py': '' });
    app.importRoot('_main/late', { 'mine/__init__.py': 'raise SystemExit("hidden")' });
    const venv = `${app.root}/venv`;
    await app.cli(['venv', deploy(app.main(''), { planned: true }), venv, ...flags]);
    const code = 'import a.versions, mine, os; print(os.listdir(a.versions.__path__[0]))';
    await app.prints("['one.py']", { file: `${venv}/bin/python`, args: ['-Bc', code] });
  },
);

test('a name that is not UTF-8 is refused, and not left out in silence', async ({ app }) => {
  const directory = `${app.withDependency().build().runfiles}/pypi_dep/site-packages/dep`;
  symlinkSync(app.binary, Buffer.from(`${directory}/caf\xe9.txt`, 'latin1'));
  expectRefusal(await app.cli(['venv', app.binary, 'venv']), ['not UTF-8', `${directory}/caf`]);
});

test('a variable of any name gets through a python3 that is a script', async ({ app }) => {
  await app.cli(['venv', app.main('').settings({ isolated: true }).build().binary, 'venv']);
  const args = ['-c', 'import os; print(os.environ["db.host"])'];
  const file = `${app.root}/cwd/venv/bin/python3`;
  expect(await app.output({ file, args, env: { 'db.host': 'here' } })).toBe('here');
});
