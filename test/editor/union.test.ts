import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { App, expectRefusal, remove, test, write } from '../support/app.js';
import { needs, PYTHON, PYTHON_VERSION, which } from '../support/machine.js';
import { withExtension } from '../support/native.js';
import { asRelease, LATEST } from '../support/releases.js';
import { packAlone } from '../support/zip.js';

const SITE = `lib/python${PYTHON_VERSION}/site-packages`;

/** Two binaries of one workspace. A package has an `__init__.py` and a generated module. */
function makePair(app) {
  const other = new App(app.root, 'other');
  for (const [each, name] of [
    [app, 'one'],
    [other, 'two'],
  ]) {
    each.wheel('common', { 'common.py': 'V = 0' });
    each.implicitInits(`${each.wheel(name, { [`space/${name}.py`]: `V = '${name}'` })}/space`);
    each.entries.set('_main/external/repo/a.py', write(`${app.root}/out/external/repo/a.py`, ''));
    each.file(`_main/lib/${name}.py`, 'V = 1');
    each.implicitInits('_main/lib').main('');
  }
  app.importRoot('_main/src', { 'pack/__init__.py': '', 'pack/own.py': 'V = 1' });
  const generated = write(`${app.root}/bazel-out/k8-fastbuild/bin/src/pack/made.py`, 'V = b""');
  other.entries.set('_main/src/pack/made.py', generated);
  other.imports.push('_main/src');
  return other;
}

async function writeVenv(app, others, ...flags) {
  const binaries = [app, ...others].map((each) => each.build().binary);
  const result = await app.cli(['venv', ...binaries, `${app.root}/venv`, ...flags]);
  expect(result).toMatchObject({ exitCode: 0, stderr: '' });
  return result.stdout;
}

const python = (app, code) =>
  app.output({ file: `${app.root}/venv/bin/python`, args: ['-c', code] });
const IMPORT_ALL = 'import common, space.one, space.two, lib.one, lib.two, pack.own, pack.made';

test('one venv has the wheels, roots, libraries and generated code of all', async ({ app }) => {
  await writeVenv(app, [withExtension(makePair(app))]);
  const code = `${IMPORT_ALL}; from app import ext; print(space.one.V, space.two.V, ext.value)`;
  expect(await python(app, code)).toBe('one two 42');
});

test('first-party modules are the files in the workspace, also new ones', async ({ app }) => {
  await writeVenv(app, [makePair(app)]);
  const files = ['lib/two.py', 'src/pack/own.py', 'lib/later.py'].map((path) =>
    write(`${app.root}/src/_main/${path}`, ''),
  );
  const code = `${IMPORT_ALL}, lib.later; print(lib.two.__file__, pack.own.__file__, lib.later.__file__)`;
  expect(await python(app, code)).toBe(files.join(' '));
  expect(readFileSync(`${app.root}/venv/${SITE}/00-pylaunch-sources.pth`, 'utf8')).toBe(
    `${app.root}/src/_main/src\n${app.root}/src/_main\n`,
  );
});

test('mypy types first-party and generated code', async ({ app, skip }) => {
  const mypy = needs({ skip }, which('mypy'), 'mypy');
  await writeVenv(app, [makePair(app)]);
  write(
    `${app.root}/cwd/use.py`,
    'import lib.two\nfrom pack import made\nreveal_type((lib.two.V, made.V))',
  );
  const script = '. ../venv/bin/activate; "$0" --python-executable ../venv/bin/python use.py';
  expect(await app.output({ file: 'sh', args: ['-c', script, mypy] })).toMatch(
    /Revealed type is "tuple\[(builtins.)?int, (builtins.)?bytes\]"\nSuccess/i,
  );
});

test('with --copy, it needs nothing else', async ({ app }) => {
  await writeVenv(app, [makePair(app)], '--copy');
  for (const directory of ['src', 'bin', 'bazel-out']) remove(`${app.root}/${directory}`);
  expect(await python(app, `${IMPORT_ALL}; print(space.two.V)`)).toBe('two');
});

test('a binary with only a manifest needs the cache no longer', async ({ app }) => {
  const other = makePair(app).build({ tree: false });
  await app.cli(['venv', app.build().binary, other.binary, `${app.root}/venv`]);
  remove(app.cache);
  expect(await python(app, `${IMPORT_ALL}; print(space.two.V)`)).toBe('two');
});

test("wheels that only rules_python's own venv names are in it", async ({ app }) => {
  const other = new App(app.root, 'other').main('');
  other.wheel('a', { 'a.py': 'V = 1' });
  other.imports = [];
  const { site } = asRelease(other, LATEST);
  for (const path of ['a.py', 'a-1.0.dist-info/METADATA'])
    other.entries.set(`${site}/${path}`, other.entries.get(`pypi_a/site-packages/${path}`));
  await writeVenv(app.main(''), [other]);
  expect(await python(app, 'import a; print(a.V)')).toBe('1');
});

test('the newest version wins whole, and the summary says so', async ({ app }) => {
  const other = new App(app.root, 'other').main('');
  app.main('').wheel('a', { 'a/old.py': '' }, { version: '1.9' });
  other.wheel('a', { 'a/new.py': '' }, { version: '1.10' });
  expect(await writeVenv(app, [other])).toContain(
    'a 1.10 (//app:other) wins over 1.9 (//app:tool)',
  );
  expect(readdirSync(`${app.root}/venv/${SITE}/a`)).toEqual(['new.py']);
});

test('a binary with a rarer version of Python is left out by name', async ({ app }) => {
  const others = ['second', 'third'].map((name) => new App(app.root, name).main(''));
  // An installation is known by its layout, so this one is never started.
  app.python = write(`${app.root}/future/bin/python3.99`, readFileSync(PYTHON), 0o755);
  write(`${app.root}/future/lib/python3.99/os.py`, '');
  expect(JSON.parse(await writeVenv(app.withDependency(), others, '--json'))).toMatchObject({
    targets: ['//app:second', '//app:third'],
    leftOut: [{ target: '//app:tool', reason: 'it uses python3.99' }],
  });
  expect(readdirSync(`${app.root}/venv/${SITE}`)).not.toContain('dep');
});

test('a second run follows the build, and keeps what the user added', async ({ app }) => {
  const other = makePair(app);
  await writeVenv(app, [other]);
  write(`${app.root}/venv/${SITE}/mine.py`, '');
  other.wheel('three', { 'three.py': 'V = 3' });
  other.entries.set('_main/src/pack/made.py', write(`${app.root}/moved.py`, 'V = 4'));
  await writeVenv(app, [other]);
  expect(await python(app, `${IMPORT_ALL}, mine, three; print(three.V, pack.made.V)`)).toBe('3 4');
  remove(`${app.root}/src/pypi_three`);
  const { stderr } = await app.run({ file: `${app.root}/venv/bin/python`, args: ['-c', ''] });
  expect(stderr).toContain('no longer has three-1.0.dist-info');
});

test('a forgotten directory and a zip app are refused', async ({ app }) => {
  const other = new App(app.root, 'other').main('').build();
  expectRefusal(await app.cli(['venv', other.binary, '//app:tool']), ['not a directory'], 2);
  const zip = await packAlone(app.main(''));
  expectRefusal(await app.cli(['venv', zip, zip, 'venv']), ['a zip app cannot share']);
});
