import { cpSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { symlink, remove, write } from '../../support/app.js';
import { deploy, FIXED_MTIME, addImplicitInits } from '../../support/deploy.js';
import { BASIC_PATH, needs, PYTHON, PYTHONS, which } from '../../support/machine.js';
import { answerLibrary, bundlePython, extension, withExtension } from '../../support/native.js';
import { PlannedApp, test } from '../../support/planned.js';
import { asRelease, RELEASES } from '../../support/releases.js';

const FORMS = [{}, { manifest: false }, { tree: false }];

test.for(FORMS)('wheels, scripts and extensions work from %o', async (form, { app }) => {
  app.wheel('dep', {
    'dep/__init__.py': 'def hi(): print("hi")',
    'dep-1.0.dist-info/entry_points.txt': '[console_scripts]\nhi = dep:hi\n',
  });
  withExtension(app, 'import os, app.ext; print(app.ext.value, os.popen("hi").read().strip())');
  await app.build(form).prints('42 hi');
});

test.for(FORMS)('an interpreter in the runfiles is found in %o', async (form, { app }) => {
  bundlePython(app).withDependency('import dep, sys; print(dep.V, sys.base_prefix)');
  await app.build(form).prints(`ok ${app.root}/src/python`);
});

test.for(FORMS)('odd paths stay text in %o', async (form, { directory }) => {
  const app = new PlannedApp(`${directory}/it's $HOME é`, 'my "tool" `x`');
  app.settings({ env: { ODD: "'$(x)\n" } });
  await app
    .withDependency('import dep, os; print(dep.V, os.environ["ODD"][:5])')
    .build(form)
    .prints("ok '$(x)");
});

test('one plan serves every Python', async ({ app }) => {
  app.withDependency(
    'import dep, sys; print(dep.V, sys.version_info[1], "%d.%d" % sys.version_info[:2] in dep.__file__)',
  );
  app.python = 'python3';
  app.build();
  for (const python of PYTHONS) {
    const minor = /3\.(\d+)$/.exec(python)[1];
    await app.prints(`ok ${minor} True`, {
      env: { PATH: `${app.tools({ python3: python })}:/bin` },
    });
  }
});

test.for(RELEASES)('$release with $bootstrap starts from its plan', async (row, { app }) => {
  asRelease(app.withDependency(), row);
  await app.build().prints('ok');
});

test.for(FORMS)('a nested binary uses its own plan in the outer %o', async (form, { app }) => {
  const inner = new PlannedApp(app.root, 'inner').withDependency().build();
  for (const [runfilesPath, target] of inner.entries) app.entries.set(runfilesPath, target);
  app.entries.set('_main/app/inner.launch.plan', inner.plan);
  remove(inner.runfiles);
  remove(`${inner.runfiles}_manifest`);
  app.main('import os; os.system(os.environ["RUNFILES_DIR"] + "/_main/app/inner")');
  await app.build(form).prints('ok');
});

test('a wrapper runs once for each launch, cold or warm', async ({ app }) => {
  const script = `#!/bin/sh\necho >>'${app.root}/runs'\nADDED="a b" exec ${PYTHON} -Xk=v "$@"\n`;
  app.python = write(`${app.root}/python`, script, 0o755);
  app.main('import os, sys; print(os.environ["ADDED"], sys._xoptions["k"])');
  await app.build().prints('a b v');
  expect(readFileSync(`${app.root}/runs`, 'utf8')).toBe('\n\n');
  write(app.python, script.replace('a b', 'c'), 0o755);
  await app.prints('c v');
});

test("the packages of an interpreter's own venv stay importable", async ({ app }) => {
  execaSync(PYTHON, ['-m', 'venv', '--without-pip', `${app.root}/outer`]);
  app.python = `${app.root}/outer/bin/python`;
  const site = execaSync(app.python, [
    '-c',
    'import site; print(site.getsitepackages()[0])',
  ]).stdout;
  write(`${site}/theirs.py`, 'V = "theirs"');
  await app
    .withDependency('import dep, theirs; print(dep.V, theirs.V)')
    .build()
    .prints('ok theirs');
});

test('the interpreter of the settings, and their range, count', async ({ app }) => {
  app.python = '/absent/python3';
  app.main('print("ok")').settings({ interpreter: PYTHON, requiresPython: '>=3.8,!=3.0.*' });
  await app.build().prints('ok');
  await app
    .settings({ interpreter: PYTHON, requiresPython: '<3.8' })
    .build()
    .refuses(['requiresPython "<3.8"']);
  await app.settings({}).build().refuses(['/absent/python3', 'tool.launch.plan']);
  await app.settings({ interpreter: '/bin/true' }).build().refuses(['/bin/true', 'Python 3.8']);
});

test("the system's library beats an inferred one, and not a declared one", async ({ app }) => {
  const own = answerLibrary(app, '_main/lib/libz.so.1', 1);
  extension(app, '_main/app/ext.so', { needs: [own] });
  app.main('import os; print(os.environ.get("LD_LIBRARY_PATH", "none").split("/")[-1])');
  await app.build().prints('none');
  await app
    .settings({ libraryPaths: ['_main/lib'] })
    .build()
    .prints('lib');
});

test('libraries load from runfiles whose path has a colon', async ({ app }) => {
  withExtension(app).build();
  cpSync(`${app.root}/bin`, `${app.root}/a:b`, { recursive: true, dereference: true });
  await app.prints('42', { file: `${app.root}/a:b/app/tool` });
});

function withTemplates(app) {
  app.wheel('dep', {
    'dep/__init__.py': '',
    'dep/blank/__init__.py': '',
    'dep/templates/generic/env.py': '',
  });
  app.main(`import dep, pathlib
top = pathlib.Path(dep.__path__[0])
print(sorted(str(path.relative_to(top)) for path in top.rglob("*.py")))`);
  return addImplicitInits(app);
}
const WHEEL_FILES = "['__init__.py', 'blank/__init__.py', 'templates/generic/env.py']";

test.for(FORMS)(
  'a wheel shows all of its files and no implicit __init__.py in %o',
  async (form, { app }) => {
    await withTemplates(app).build(form).prints(WHEEL_FILES);
  },
);

test('from a manifest, a directory of templates gains no __pycache__', async ({ app }) => {
  withTemplates(app).main('import dep, os; print(os.listdir(dep.__path__[0] + "/templates"))');
  await app.build({ tree: false }).prints("['generic']");
});

test('a wheel is exact in a copy too, which also tells a written __init__.py', async ({ app }) => {
  await app.prints(WHEEL_FILES, { file: deploy(withTemplates(app), { planned: true }) });
  app.importRoot('_main/own', { 'both/__init__.py': '', 'made/a.py': '' });
  app.wheel('other', { 'both/b.py': '', 'made/__init__.py': 'REAL = 1' });
  app.main('import importlib.util as u, made, made.a; print(u.find_spec("both.b"), made.REAL)');
  await app.prints('None 1', { file: deploy(addImplicitInits(app), { planned: true }) });
});

test('with fixed mtimes, a redeploy runs the new imports and interpreter', async ({ app }) => {
  const redeploy = () => ({ file: deploy(app, { planned: true, mtime: FIXED_MTIME }) });
  app.withDependency('import dep, os; print(dep.V, os.environ.get("WRAPPED"))');
  await app.prints('ok None', redeploy());
  app.imports.unshift(app.importRoot('_main/own', { 'dep.py': 'V = "own"' }));
  await app.prints('own None', redeploy());
  app.python = write(`${app.root}/python`, `#!/bin/sh\nWRAPPED=yes exec ${PYTHON} "$@"\n`, 0o755);
  await app.prints('own yes', redeploy());
});

test('a planned binary starts through a symlink, and under a shell that is not bash', async ({
  app,
  skip,
}) => {
  app.withDependency().build({ tree: false });
  await app.prints('ok', { file: symlink(app.binary, `${app.root}/home/bin/linked`) });
  for (const shell of [['dash'], ['busybox', 'sh']]) {
    remove(app.cache);
    const file = needs({ skip }, which(shell[0]), shell[0]);
    const options = { file, args: [...shell.slice(1), app.binary], env: { PATH: BASIC_PATH } };
    expect([await app.output(options), await app.output(options)]).toEqual(['ok', 'ok']);
  }
});

test("a cold launch leaves stdin, the directory, the umask and the caller's Python settings alone", async ({
  app,
}) => {
  write(`${app.root}/cwd/posix.py`, 'raise SystemExit("ran")');
  app
    .main('import os; print(input(), os.getcwd(), oct(os.umask(0)), os.environ["PYTHONPATH"])')
    .build();
  const options = {
    input: 'in',
    env: { PYTHONPATH: dirname(app.root), PYLAUNCH_CACHE: 'relative' },
  };
  const wanted = `in ${app.root}/cwd 0o${process.umask().toString(8)} ${dirname(app.root)}`;
  await app.prints(wanted, options);
  expect(app.cached('venvs', `${app.root}/cwd/relative`)).toHaveLength(1);
});
