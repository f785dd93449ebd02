import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { App, symlink, pathsUnder, test as base, write } from '../support/app.js';
import { HOST_PYTHON, PYTHON, PYTHON_VERSION } from '../support/machine.js';

const DEP = { 'dep/__init__.py': 'V = "1.0"', 'dep/old/gone.py': '', 'dep/data/a.txt': '' };
const SHOW = ['-c', 'import dep, importlib.metadata as m; print(dep.V, m.version("dep"))'];

// A venv has the pip of the Python that it is made from.
const test = base.extend({
  app: ({ directory }, use) => use(Object.assign(new App(directory), { python: HOST_PYTHON })),
});

async function makeWheel(app, name, version, files) {
  const [directory, info] = [
    `${app.root}/wheel-${name}-${version}`,
    `${name}-${version}.dist-info`,
  ];
  const all = {
    ...files,
    [`${info}/METADATA`]: `Metadata-Version: 2.1\nName: ${name}\nVersion: ${version}\n`,
    [`${info}/WHEEL`]: 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
  };
  all[`${info}/RECORD`] = [...Object.keys(all), `${info}/RECORD`].join(',,\n') + ',,\n';
  for (const [path, content] of Object.entries(all)) write(`${directory}/${path}`, content);
  const wheel = `${app.root}/${name}-${version}-py3-none-any.whl`;
  const tops = new Set(Object.keys(all).map((path) => path.split('/')[0]));
  await app.output({ file: PYTHON, args: ['-m', 'zipfile', '-c', wheel, ...tops], cwd: directory });
  return wheel;
}

async function makeVenv(app, ...flags) {
  const venv = `${app.root}/venv`;
  const { exitCode, stderr } = await app.cli(['venv', app.binary, venv, ...flags]);
  expect(exitCode, stderr).toBe(0);
  const pip = async (...args) => {
    const env = { PIP_NO_INDEX: '1', PIP_DISABLE_PIP_VERSION_CHECK: '1' };
    const result = await app.run({ file: `${venv}/bin/pip`, args, env });
    expect(result.exitCode, result.stderr).toBe(0);
  };
  const python = (args) => app.output({ file: `${venv}/bin/python`, args });
  return { site: `${venv}/lib/python${PYTHON_VERSION}/site-packages`, pip, python, stderr };
}

/** All of the build and the sources but bytecode, which any import writes. */
const snapshot = (app) =>
  [`${app.root}/src`, `${app.root}/bin`]
    .flatMap(pathsUnder)
    .filter((path) => !path.includes('__pycache__'))
    .map((path) => [
      path,
      lstatSync(path).mode,
      lstatSync(path).isFile() && readFileSync(path, 'utf8'),
    ]);

test.for(['links', '--copy', 'a directory artifact'])(
  'with %s, pip upgrades and uninstalls in the venv alone',
  async (form, { app }) => {
    const root = app.wheel('dep', { ...DEP, 'dep-1.0.dist-info/REQUESTED': 'kept' });
    if (form === 'a directory artifact') app.entries = new Map([[root, `${app.root}/src/${root}`]]);
    else app.implicitInits(`${root}/dep/old`);
    const before = snapshot(app.main('import dep; print(dep.V)').build());
    const { site, pip, python } = await makeVenv(app, ...(form === '--copy' ? [form] : []));
    expect(await python(SHOW)).toBe('1.0 1.0');
    const again = await makeWheel(app, 'dep', '1.0', { 'dep/__init__.py': 'V = "again"' });
    await pip('install', await makeWheel(app, 'dep', '2.0', { 'dep/__init__.py': 'V = "2.0"' }));
    expect([await python(SHOW), existsSync(`${site}/dep/old`)]).toEqual(['2.0 2.0', false]);
    await makeVenv(app, ...(form === '--copy' ? [form] : []));
    await pip('install', '--ignore-installed', again);
    await makeVenv(app, ...(form === '--copy' ? [form] : []));
    await pip('uninstall', '--yes', 'dep');
    expect(existsSync(`${site}/dep`)).toBe(false);
    expect(snapshot(app)).toEqual(before);
    await app.prints('1.0');
  },
);

test('a second run keeps or replaces an installed package as a whole', async ({ app }) => {
  app.wheel('dep', DEP);
  const leaving = app.wheel('leaving', { 'leaving.py': 'V = 1' });
  const { site, pip, python } = await makeVenv(app.main('').build());
  await pip(
    'install',
    await makeWheel(app, 'dep', '2.0', { 'dep/__init__.py': 'V = "2.0"', 'dep/new/a.py': '' }),
    await makeWheel(app, 'leaving', '2.0', { 'leaving.py': 'V = 2' }),
    await makeWheel(app, 'plugin', '1.0', { 'dep/plugin.py': 'V = 3' }),
  );
  app.imports = app.imports.filter((runfilesPath) => runfilesPath !== leaving);
  expect((await makeVenv(app.build())).stderr).toContain('replaces the installed dep-2.0');
  expect([await python(SHOW), existsSync(`${site}/dep/new`)]).toEqual(['1.0 1.0', false]);
  expect(await python(['-c', 'import leaving, dep.plugin as p; print(leaving.V, p.V)'])).toBe(
    '2 3',
  );
});

test('a venv that a build has outdated says so, and pip still stays inside', async ({ app }) => {
  const root = app.wheel('dep', { ...DEP, 'dep/dropped.py': '' });
  const { pip } = await makeVenv(app.main('').build());
  for (const path of ['dep/dropped.py', 'dep-1.0.dist-info/METADATA'])
    app.entries.delete(`${root}/${path}`);
  app.wheel('dep', DEP, { version: '3.0' });
  const before = snapshot(app.build());
  const { stderr } = await app.run({ file: `${app.root}/venv/bin/python`, args: ['-c', ''] });
  expect(stderr).toMatch(/out of date.*dep-1.0.dist-info.*pylaunch venv/);
  await pip('install', await makeWheel(app, 'dep', '2.0', { 'dep/dropped.py': 'V = 2' }));
  expect(snapshot(app)).toEqual(before);
});

test('no symlink of the venv leads to a directory of the build', async ({ app }) => {
  const root = app.wheel('dep', DEP);
  app.file('pypi_dep/include/dep/dep.h');
  app.entries.set(`${root}/dep/linked`, `${app.root}/src/${root}/dep/data`);
  symlink('.', `${app.root}/src/${root}/dep/data/loop`);
  const { site } = await makeVenv(app.main('').build());
  const directorySymlinks = pathsUnder(`${app.root}/venv`).filter(
    (path) => lstatSync(path).isSymbolicLink() && existsSync(`${path}/`),
  );
  expect(directorySymlinks).toEqual([`${app.root}/venv/lib64`]);
  expect(existsSync(`${site}/dep/linked/a.txt`)).toBe(true);
});
