import { mkdirSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { expectRefusal, pathsUnder, write } from '../../support/app.js';
import { test } from '../../support/planned.js';

const SERVES = `import os, sys
def serves(directory, name):
    return os.path.realpath(f"{directory}/{name}").startswith(os.path.realpath(directory) + "/")
`;
const SERVE_ALL = `${SERVES}import web
static = web.__path__[0] + "/static"
print(serves(static, "js/app.js"), serves(static, "font.woff2"), serves(sys.prefix + "/share/web", "index.html"))`;

function withWebWheel(app, code = SERVE_ALL, more = {}) {
  const assets = { 'web/static/js/app.js': 'first', 'web/static/font.woff2': '' };
  app.wheel('web', { 'web/__init__.py': '#', 'web/views/page.py': '', ...assets, ...more });
  app.file('pypi_web/data/share/web/index.html');
  return app.main(code);
}

function asTest(app) {
  mkdirSync(`${app.root}/sandbox/tmp`, { recursive: true });
  return { env: { PYLAUNCH_CACHE: undefined, TEST_TMPDIR: `${app.root}/sandbox/tmp` } };
}

const namesInSandbox = (app) =>
  pathsUnder(`${app.root}/sandbox`).map((path) => path.split('/').at(-1));

describe("a wheel's web assets", () => {
  test.for([{}, { tree: false }])('pass a check of real paths, with %j', async (form, { app }) => {
    await withWebWheel(app).build(form).prints('True True True');
  });

  test('pass it in a test', async ({ app }) => {
    await withWebWheel(app).build().prints('True True True', asTest(app));
  });

  test("pass it in the editor's venv", async ({ app }) => {
    await app.cli(['venv', withWebWheel(app).build().binary, `${app.root}/venv`]);
    const options = { file: `${app.root}/venv/bin/python`, args: ['-c', SERVE_ALL] };
    expect(await app.output(options)).toBe('True True True');
  });

  test('pass it in a directory that two wheels share', async ({ app }) => {
    withWebWheel(app, `${SERVES}print(serves(sys.prefix + "/share/web", "more.css"))`);
    app.wheel('theme', {});
    app.file('pypi_theme/data/share/web/more.css');
    await app.build().prints('True');
  });

  test('are served as patched after the next build', async ({ app }) => {
    withWebWheel(app, 'import web; print(open(web.__path__[0] + "/static/js/app.js").read())');
    await app.build().prints('first');
    write(app.entries.get('pypi_web/site-packages/web/static/js/app.js'), 'other');
    await app.build().prints('other');
  });

  test('leave all of their package to os.walk', async ({ app }) => {
    withWebWheel(
      app,
      'import os, web; print(sum(len(each[2]) for each in os.walk(web.__path__[0]) if "pycache" not in each[0]))',
    );
    await app.build().prints('4');
  });

  test('cost nothing in a test that does not import their package', async ({ app }) => {
    await withWebWheel(app, '').build().prints('', asTest(app));
    expect(namesInSandbox(app)).not.toContain('app.js');
  });

  test('of a large package wait until a test imports their subpackage', async ({ app }) => {
    const modules = Array.from({ length: 1000 }, (_, index) => [`large/m${index}.py`, '']);
    const admin = { 'large/admin/__init__.py': '#', 'large/admin/static/a.css': '' };
    app.wheel('large', { 'large/__init__.py': '#', ...admin, ...Object.fromEntries(modules) });
    app.main(`${SERVES}import large.m1
static = large.__path__[0] + "/admin/static"
print(serves(static, "a.css"))
import large.admin
print(serves(static, "a.css"))`);
    expect(await app.build().output(asTest(app))).toBe('False\nTrue');
  });
});

describe('the setting copy', () => {
  const FILES = { 'tool/__init__.py': '#', 'tool/skeleton/README': 'text', 'single.py': '' };
  const COUNT_SYMLINKS = `import os, single, tool
print([os.path.realpath(path) == path for path in (tool.__path__[0] + "/skeleton/README", tool.__file__, single.__file__)])`;

  test.for([true, false])('makes all files real (planned: %s)', async (isPlanned, { app }) => {
    app.isPlanned = isPlanned;
    app.wheel('my_tool', FILES);
    await app
      .settings({ copy: ['My.Tool'] })
      .main(COUNT_SYMLINKS)
      .build()
      .prints('[True, True, True]');
  });

  test('suggests a near name for one that is not among the wheels', async ({ app }) => {
    app.wheel('ansible_core', FILES);
    app
      .settings({ copy: ['ansible'] })
      .main('')
      .build({ planned: false });
    expectRefusal(await app.cli(['plan', app.binary, '-o', app.plan]), [
      'did you mean ansible-core?',
    ]);
  });
});
