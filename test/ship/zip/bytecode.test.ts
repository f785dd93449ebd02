import { readdirSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { App, expectRefusal, test, write } from '../../support/app.js';
import { deploy, addImplicitInits } from '../../support/deploy.js';
import { needs, needsOtherUser, NOBODY, PROJECT, PYTHON, PYTHONS } from '../../support/machine.js';
import { bundlePython } from '../../support/native.js';
import { digestOf, namesIn, pack, packAlone } from '../../support/zip.js';

/** It prints the values of two modules, and the names of the app's files that were compiled. */
const program = (more = '') => `import os, sys
compiled = []
sys.addaudithook(lambda event, args: event == "compile" and compiled.append(str(args[1])))
import dep, single, ns.one, ns.two${more}
from app import own
print(dep.V, own.V, *sorted(os.path.basename(path) for path in compiled if "/_pylaunch_site/" not in path))`;
const ALL = '__init__.py one.py own.py single.py two.py';

function withSources(app, more) {
  app.file('_main/app/own.py', 'V = "mine"');
  app.wheel('dep', {
    'dep/__init__.py': 'V = "ok"',
    'dep/old.py': 'print "Python 2"',
    'single.py': '',
    'ns/one.py': '',
  });
  app.wheel('other', { 'ns/two.py': '' });
  return app.main(program(more));
}

/** As the build does for a wheel. */
function addPack(app, repository) {
  const [site, file] = [`${repository}/site-packages`, `${app.root}/src/${repository}.pack`];
  const list = write(`${file}.list`, `${site}\n${app.root}/src/${site}\n`);
  execaSync(PYTHON, [`${PROJECT}/bazel/private/compile_pack.py`, file, list]);
  app.entries.set(`${repository}/wheel.pylaunch-pyc`, file);
  return app;
}

test.for([
  ['compiles every module', [], `ok mine ${ALL}`],
  ['with --compile compiles none', ['--compile'], 'ok mine'],
])('a first run %s', async ([, flags, wanted], { app }) => {
  const file = await packAlone(withSources(app), {}, flags);
  expect(await app.output({ file })).toBe(wanted);
  expect(readdirSync(`${app.root}/tmp`)).toEqual([]);
});

test('a first run of a compiled app compiles no implicit __init__.py files', async ({ app }) => {
  const file = await packAlone(addImplicitInits(withSources(app)), {}, ['--compile']);
  expect(await app.output({ file })).toBe('ok mine');
});

test('a user who can only read the cache compiles nothing', async ({ app, skip }) => {
  app.python = needsOtherUser({ skip });
  const file = await packAlone(withSources(app), {}, ['--compile']);
  expect(await app.cli(['prepare', file])).toMatchObject({ exitCode: 0 });
  await app.prints('ok mine', { file, ...NOBODY });
});

test('an edited source runs as edited', async ({ app }) => {
  const file = await packAlone(withSources(app), {}, ['--compile']);
  await app.output({ file });
  const root = `${app.cached('apps')[0]}/tool.runfiles`;
  write(`${root}/pypi_dep/site-packages/dep/__init__.py`, 'V = "OK"');
  write(`${root}/_main/app/own.py`, 'V = "MINE"');
  expect(await app.output({ file })).toBe('OK MINE __init__.py own.py');
});

test('another version of Python falls back to the sources', async ({ app, skip }) => {
  const python = needs({ skip }, PYTHONS[1], 'a second Python');
  const file = await packAlone(withSources(app), {}, ['--compile']);
  expect(await app.output({ file: python, args: [file] })).toBe(`ok mine ${ALL}`);
});

test('the standard library of its own Python is compiled too', async ({ app }) => {
  const file = await packAlone(withSources(bundlePython(app), ', colorsys'), {}, ['--compile']);
  expect(await app.output({ file })).toBe('ok mine');
});

test('a nested binary of a compiled app has bytecode', async ({ app }) => {
  const inner = withSources(new App(app.root, 'inner')).build();
  for (const [runfilesPath, target] of inner.entries) app.entries.set(runfilesPath, target);
  app.main(`import os; os.execv(os.environ["RUNFILES_DIR"] + "/${inner.runfilesPath}", ["inner"])`);
  expect(await app.output({ file: await packAlone(app, {}, ['--compile']) })).toBe('ok mine');
});

test.for([
  ['linked', (app) => app.build({ planned: true }).binary],
  ['copied', (app) => deploy(app, { planned: true })],
])("the build's packs in a %s tree are carried, and not made again", async ([, build], { app }) => {
  const binary = build(addPack(addPack(withSources(app), 'pypi_other'), 'pypi_dep'));
  expect(await app.output({ file: await pack(app, [], { binary }) })).toBe('ok mine own.py');
  const file = await pack(app, ['--compile'], { binary });
  expect(await app.output({ file })).toBe('ok mine');
  expect(
    namesIn(file)
      .filter((name) => name.endsWith('.pylaunch-pyc'))
      .sort(),
  ).toEqual([
    'tool.runfiles/_main/app.pylaunch-pyc',
    'tool.runfiles/pypi_dep/wheel.pylaunch-pyc',
    'tool.runfiles/pypi_other/wheel.pylaunch-pyc',
  ]);
});

test('the bytes depend on neither the directory nor the variables of Python', async ({
  directory,
}) => {
  const digests = [];
  for (const env of [{}, { PYTHONOPTIMIZE: '2', PYTHONHASHSEED: '7' }]) {
    const app = withSources(new App(`${directory}/${digests.length}`));
    app.file('_main/app/sets.py', '"""Text."""\nassert V in {"a", "b", "c", "d", "e"}');
    digests.push(digestOf(await pack(app.build(), ['--compile'], { env })));
  }
  expect(digests[0]).toBe(digests[1]);
});

test('where the interpreter does not run, --compile is refused and leaves nothing', async ({
  app,
}) => {
  app.python = `${app.root}/absent/python3`;
  withSources(app).build();
  const result = await app.cli(['pack', app.binary, '-o', 'x.pyz', '--compile']);
  expectRefusal(result, [app.python, 'leave out --compile']);
  expect(['cwd', 'tmp'].flatMap((directory) => readdirSync(`${app.root}/${directory}`))).toEqual(
    [],
  );
});
