import { execaSync } from 'execa';
import { expect } from 'vitest';
import { symlink, test } from '../support/app.js';
import { linesOf } from '../support/container.js';
import { writeLayers } from '../support/layers.js';
import { needs, newPython, which } from '../support/machine.js';

function use(app, context, name) {
  app.python = needs(context, newPython(name), `Python ${name}, as .ci/run installs it`);
  return app;
}

test('on 3.15, a program runs with every import lazy', async ({ app, skip }) => {
  app.importRoot('_main/lib', { 'own.py': 'V = "own"' });
  use(app, { skip }, '3.15').withDependency('import dep, own; print(dep.V, own.V)');
  await app.build().prints('ok own', { env: { PYTHON_LAZY_IMPORTS: 'all' } });
});

test('on 3.15, a start loads no more of the standard library than a venv', async ({
  app,
  skip,
}) => {
  const code = 'import sys; print(sorted(sys.modules.keys() & sys.stdlib_module_names))';
  use(app, { skip }, '3.15').withDependency(code).build();
  execaSync(app.python, ['-m', 'venv', '--without-pip', `${app.root}/plain`]);
  await app.cli(['venv', app.binary, `${app.root}/editor`]);
  const loadedIn = (venv) =>
    app.output({ file: `${app.root}/${venv}/bin/python`, args: ['-c', code] });
  const usual = new Set((await loadedIn('plain')).match(/\w+/g));
  for (const loaded of [await app.output(), await loadedIn('editor')])
    expect(loaded.match(/\w+/g).filter((name) => !usual.has(name))).not.toContain('pkgutil');
});

test('a free-threaded venv has both names of its Python', async ({ app, skip }) => {
  use(app, { skip }, '3.14t').withDependency(`import subprocess
for name in ("python3.14", "python3.14t"): subprocess.run([name, "-c", "import dep; print(dep.V)"])`);
  await app.build().prints('ok\nok');
});

test('an image has its packages for a free-threaded Python with the usual name', async ({
  app,
  skip,
}) => {
  use(app, { skip }, '3.14t').withDependency();
  symlink(app.python, `${app.root}/base/python3.14`);
  // With no container, the layers lie where their root says.
  const root = `${app.root}/image`;
  const flags = ['--python', `${app.root}/base/python3.14`, '--root', root];
  const { tars, entrypoint } = await writeLayers(app, { flags });
  for (const tar of tars) execaSync('tar', ['-xf', tar, '-C', '/']);
  const [file, ...args] = linesOf(entrypoint);
  expect(await app.output({ file, args })).toBe('ok');
});

test('on PyPy, own code, wheels and namespaces import, also in a child', async ({ app, skip }) => {
  app.python = needs({ skip }, which('pypy3'), 'pypy3');
  app.wheel('cloud', { 'cloud/storage.py': '' });
  app.importRoot('_main/lib', { 'cloud/billing.py': '' });
  app.implicitInits('_main/lib/cloud')
    .withDependency(`import cloud.billing, cloud.storage, dep, subprocess, sys
print(dep.V, sys.implementation.name, flush=True)
subprocess.run([sys.executable, "-c", "import cloud.billing; print('child')"], env={})`);
  await app.build().prints('ok pypy\nchild');
});
