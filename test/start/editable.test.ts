import * as fs from 'node:fs';
import { describe, expect } from 'vitest';
import { pathsUnder, remove, test, write } from '../support/app.js';

const workspaceOf = (app) => `${app.root}/src/_main`;

function editable(app, env = {}) {
  const workspace = workspaceOf(app);
  const places = { BUILD_WORKSPACE_DIRECTORY: workspace, BUILD_WORKING_DIRECTORY: workspace };
  return { env: { PYLAUNCH_EDITABLE: '1', ...places, ...env } };
}

function generate(app, path, text) {
  app.entries.set(`_main/${path}`, write(`${app.root}/bin/${path}`, text));
}

/** The package `api` has a source file and a generated module. */
function withMixedPackage(app, code) {
  app.file('_main/api/__init__.py', '#');
  generate(app, 'api/api_pb2.py', 'V = "generated"');
  return app.main(code).build();
}

describe('an editable run', () => {
  test('imports new modules and packages with no build, beside its wheels', async ({ app }) => {
    app.withDependency('import dep, app.new, fresh.inner; print(dep.V, app.new.V)').build();
    write(`${workspaceOf(app)}/app/new.py`, 'V = 1');
    write(`${workspaceOf(app)}/fresh/inner.py`, '');
    await app.prints('ok 1', editable(app));
    write(`${workspaceOf(app)}/app/new.py`, 'V = 22');
    await app.printsWarm('ok 22', editable(app));
    expect((await app.run()).stderr).toContain('ModuleNotFoundError');
  });

  test('writes files into the workspace, but never bytecode', async ({ app }) => {
    app.file('_main/shop/__init__.py', '#');
    app.main(`import pathlib, shop
pathlib.Path("relative.txt").touch()
pathlib.Path(shop.__file__).with_name("migration.py").touch()`);
    await app.build().prints('', editable(app));
    const names = pathsUnder(workspaceOf(app)).map((path) => path.split('/').at(-1));
    expect(names.sort().join(' ')).toBe('__init__.py app migration.py relative.txt shop tool.py');
  });

  test('imports generated and new modules from one package', async ({ app }) => {
    const code = `import os
from api import api_pb2
with open("api/late.py", "w") as file: file.write("V = 'late'")
from api import late
print(api_pb2.V, late.V, late.__file__.startswith(os.environ["RUNFILES_DIR"]))`;
    await withMixedPackage(app, code).output(editable(app));
    remove(`${workspaceOf(app)}/api/late.py`);
    expect(await app.output(editable(app))).toBe('generated late True');
  });

  test('finds generated modules with the working directory first on sys.path', async ({ app }) => {
    const code = 'import sys; sys.path.insert(0, ""); from api import api_pb2; print(api_pb2.V)';
    await withMixedPackage(app, code).prints('generated', editable(app));
  });

  const WRITE_BESIDE = `import api, os, pathlib
if os.environ.get("TEXT"): pathlib.Path(api.__file__).with_name("new.py").write_text(os.environ["TEXT"])
if os.environ.get("KILL"): os.kill(os.getpid(), 9)`;

  test('takes a file from a package with generated modules to the workspace', async ({ app }) => {
    await withMixedPackage(app, WRITE_BESIDE).output(editable(app, { TEXT: 'written' }));
    expect(fs.readFileSync(`${workspaceOf(app)}/api/new.py`, 'utf8')).toBe('written');
  });

  test('loses no such file to a kill, to cache pruning or to a later edit', async ({ app }) => {
    await withMixedPackage(app, WRITE_BESIDE).run(editable(app, { TEXT: 'written', KILL: '1' }));
    await app.cli(['cache', 'clear']);
    const edited = write(`${workspaceOf(app)}/api/new.py`, 'edited');
    const later = new Date(Date.now() + 5000);
    fs.utimesSync(edited, later, later);
    expect((await app.run(editable(app))).stderr).toContain('new.py.from-run');
    const texts = [edited, `${edited}.from-run`].map((file) => fs.readFileSync(file, 'utf8'));
    expect(texts).toEqual(['edited', 'written']);
  });

  test('gives a child Python and a console script the workspace too', async ({ app }) => {
    const points = '[console_scripts]\ngreet = app.new:main\n';
    app.wheel('cli', { 'cli-1.0.dist-info/entry_points.txt': points });
    app.main(`import subprocess, sys
subprocess.run([sys.executable, "-c", "import app.new; app.new.main()"], cwd="/", check=True)
subprocess.run(["greet"], cwd="/", check=True)`);
    app.build();
    write(`${workspaceOf(app)}/app/new.py`, 'def main(): print("new")');
    await app.prints('new\nnew', editable(app));
  });

  test("gives a reloader's child the dependencies of a later build", async ({ app }) => {
    app.main(`import subprocess, sys
print("ready", flush=True)
input()
sys.exit(subprocess.call([sys.executable, "-c", "import later; print(later.V)"]))`);
    const { child } = await app.build().start(editable(app));
    app.wheel('later', { 'later.py': 'V = "from a later build"' });
    app.build();
    child.stdin.end('\n');
    expect(await child).toMatchObject({ exitCode: 0, stdout: 'ready\nfrom a later build' });
  });

  test('works from a manifest alone', async ({ app }) => {
    app.withDependency('import dep, app.new; print(dep.V)').build({ tree: false });
    write(`${workspaceOf(app)}/app/new.py`, '');
    await app.prints('ok', editable(app));
  });

  test('of a test keeps its cache away from what Bazel removes', async ({ app }) => {
    const home = `${app.root}/execroot/_tmp/test`;
    fs.mkdirSync(home, { recursive: true });
    const env = { PYLAUNCH_CACHE: undefined, TEST_TMPDIR: home, HOME: home };
    app.main('import sys; print(sys.prefix)').build();
    expect(await app.output(editable(app, env))).toMatch(`${app.root}/tmp/pylaunch-`);
  });
});

test.for([
  ['bazel test', { TEST_SRCDIR: '/x', BUILD_WORKING_DIRECTORY: undefined }, 'bazel test refuses'],
  ['no workspace', { BUILD_WORKSPACE_DIRECTORY: undefined }, 'needs a workspace'],
  ['a value that is no switch', { PYLAUNCH_EDITABLE: 'maybe' }, 'neither on nor off'],
])('PYLAUNCH_EDITABLE is refused with %s', async ([, env, words], { app }) => {
  await app.main('print("ran")').build().refuses([words], editable(app, env));
});
