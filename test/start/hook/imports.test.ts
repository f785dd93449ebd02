import { cpSync } from 'node:fs';
import { describe } from 'vitest';
import { test, write } from '../../support/app.js';
import { PYTHON_VERSION, PYTHONS } from '../../support/machine.js';

const SHIM = "__path__ = __import__('pkgutil').extend_path(__path__, __name__)";
// The effect of the line that setuptools writes for a pkg_resources namespace.
const NSPKG =
  "import sys, os, importlib.util as u, importlib.machinery as m; d = sys._getframe(1).f_locals['sitedir'];" +
  " sys.modules.setdefault('ns', u.module_from_spec(m.PathFinder.find_spec('ns', [d])))\n";

describe.each(PYTHONS)('on %s', (python) => {
  test.for([
    ['PEP 420', {}],
    ['pkgutil', { 'ns/__init__.py': SHIM }],
    ['pkg_resources', { 'ns-nspkg.pth': NSPKG }],
  ])('a %s namespace is shared by wheels and first-party code', async ([, extra], { app }) => {
    app.python = python;
    app.implicitInits(
      `${app.importRoot('_main/early', { 'ns/deep/early.py': '' })}/ns`,
      '_main/early/ns/deep',
    );
    for (const name of ['one', 'two']) {
      const site = app.wheel(name, { [`ns/deep/${name}.py`]: '', ...extra });
      app.implicitInits(
        site,
        `${site}/ns/deep`,
        ...('ns/__init__.py' in extra ? [] : [`${site}/ns`]),
      );
    }
    app.file('_main/ns/late.py');
    await app
      .implicitInits('_main/ns')
      .main('import ns.late; from ns.deep import early, one, two')
      .build()
      .prints('');
  });

  test('only declared files are importable, and the stdlib comes first', async ({ app }) => {
    app.python = python;
    write(`${app.root}/src/_main/app/secret.py`, '');
    app.file('_main/app/json.py', 'raise SystemExit("shadowed")');
    app.file('_main/app/declared.py');
    app.file('_main/queue/job.py');
    app.implicitInits('_main/queue')
      .main(`import sys; assert not [p for p in sys.path if "/src/" in p] and not sys.getprofile()
import importlib.util as u, json, queue; queue.Queue()
print(u.find_spec("secret"), bool(u.find_spec("declared")) == (sys.version_info < (3, 11)))`);
    await app.build().prints('None True');
  });

  test('a child with an empty environment has the same sys.path', async ({ app }) => {
    app.python = python;
    app.importRoot('_main/é early', { 'own.py': '' });
    app.withDependency(`import subprocess, sys
child = subprocess.check_output([sys.executable, "-c", "import dep, own, sys; print(ascii(sys.path[1:]))"], env={})
print(child.decode().strip() == ascii(sys.path))`);
    await app.build().prints('True');
  });
});

test('the order of imports decides between wheels and roots, at any depth', async ({ app }) => {
  const all = (origin, names) =>
    Object.fromEntries(names.map((name) => [`${name}.py`, `V = "${origin}"`]));
  app.importRoot('_main/first', all('first', ['a']));
  app.wheel('one', all('one', ['a', 'b', 'ns/x']));
  app.importRoot('_main/middle', all('middle', ['b', 'c', 'd/__init__', 'ns/x', 'ns/y']));
  app.wheel('two', all('two', ['c', 'd', 'e', 'ns/y', 'ns/z']));
  app.importRoot('_main/last', all('last', ['e', 'ns/z']));
  app.main(
    'import a, b, c, d, e; from ns import x, y, z; print(*(m.V for m in (a, b, c, d, e, x, y, z)))',
  );
  await app.build().prints('first one middle middle two one middle two');
});

test("a root between two wheels is not hidden by the later one's stray package", async ({
  app,
}) => {
  app.wheel('one', { 'one.py': '' });
  app.implicitInits(`${app.importRoot('_main/src', { 'tests/mine.py': '' })}/tests`);
  app.wheel('two', { 'tests/__init__.py': 'V = 2', 'tests/theirs.py': '' });
  await app.main('import tests.mine, tests.theirs; print(tests.V)').build().prints('2');
});

test('an implicit __init__.py hides no module, no repository and no system package', async ({
  app,
}) => {
  const site = app.wheel('w', {
    'pkg/__init__.py': '',
    'pkg/thing.py': 'V = "module"',
    'pkg/thing/data.py': '',
  });
  for (const runfilesPath of ['_main/tools/a.py', 'lib~/tools/b.py', '_main/system/c.py'])
    app.file(runfilesPath);
  write(
    `${app.root}/home/.local/lib/python${PYTHON_VERSION}/site-packages/system/__init__.py`,
    'V = "system"',
  );
  app.implicitInits(`${site}/pkg/thing`, '_main/tools', 'lib~/tools', '_main/system');
  await app
    .main('import pkg.thing, system.c, tools.a, tools.b; print(pkg.thing.V, system.V)')
    .build()
    .prints('module system');
});

test("a wheel's namespace is one as after pip, and first-party packages keep their __file__", async ({
  app,
}) => {
  app.implicitInits(`${app.wheel('w', { 'ns/m.py': '', 'real/__init__.py': '' })}/ns`, '_main/app');
  await app
    .main('import app, ns, real; print([bool(m.__file__) for m in (app, ns, real)])')
    .build()
    .prints('[True, False, True]');
});

test('in a copied tree, namespaces still merge and empty packages stay packages', async ({
  app,
}) => {
  for (const name of ['one', 'two'])
    app.implicitInits(
      `${app.wheel(name, { [`ns/${name}.py`]: '', [`${name}/__init__.py`]: '' })}/ns`,
    );
  app.file('_main/ns/own.py');
  app
    .implicitInits('_main/ns')
    .main('import one; from ns import one as _, own, two; print(bool(one.__file__))')
    .build();
  cpSync(`${app.root}/bin`, `${app.root}/copy`, { recursive: true, dereference: true });
  await app.prints('True', { file: `${app.root}/copy/app/tool` });
});

test('metadata, plugins, stubs, data files and .pth files work', async ({ app }) => {
  app.importRoot('_main/src', { 'own.py': 'V = "own"' });
  app.wheel('host', {
    'host/__init__.py': '',
    'host/__init__.pyi': '',
    'host/data.txt': 'data',
    'a.pth': 'inner\nimport own, sys; sys.seen = own.V\n',
    'inner/hidden.py': '',
  });
  app.wheel('plugin', {
    'host/plugins/p.py': 'V = "plugin"',
    'plugin-1.0.dist-info/entry_points.txt': '[host]\np = host.plugins.p:V\n',
  });
  app.main(`import hidden, host, importlib.metadata as m, os, pkgutil, sys
print(list(m.distribution("plugin").entry_points)[0].load(), m.version("host"), sys.seen)
print(pkgutil.get_data("host", "data.txt"), os.path.exists(host.__file__ + "i"), [i.name for i in pkgutil.iter_modules(host.__path__)])`);
  await app.build().prints("plugin 1.0 own\nb'data' True []");
});

test('without import_all, only the workspace and the runfiles root are on the path', async ({
  app,
}) => {
  app.file('lib/inside.py');
  app.fields.import_all = 'False';
  await app
    .main('import importlib.util as u, lib.inside; print(u.find_spec("inside"))')
    .build()
    .prints('None');
});

test("a stock stub's PYTHONPATH does not beat the binary's own wheels", async ({ app }) => {
  for (const directory of ['outer.runfiles', 'mine'])
    write(`${app.root}/${directory}/dep.py`, `V = "${directory}"`);
  await app
    .withDependency()
    .build()
    .prints('ok', { env: { PYTHONPATH: `${app.root}/outer.runfiles` } });
  await app.prints('mine', { env: { PYTHONPATH: `${app.root}/mine` } });
});

test('repoAliases follows the mapping and keeps files beneath the runfiles root', async ({
  app,
}) => {
  app.file('_repo_mapping', ',demo,_main\n,renamed,lib~\nlib~,mylib,lib~\n,json,lib~\n');
  app.file('lib~/util/text.py', 'from mylib.util import other');
  app.file('lib~/util/other.py');
  app.implicitInits('lib~', 'lib~/util')
    .main(`import demo.app, json, os; from renamed.util import text; json.dumps(1)
print(os.path.relpath(text.__file__, os.environ["RUNFILES_DIR"]))`);
  await app.settings({ repoAliases: true }).build().prints('lib~/util/text.py');
});
