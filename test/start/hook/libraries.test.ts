import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../../support/app.js';
import { PYTHONS } from '../../support/machine.js';
import { compile, extension } from '../../support/native.js';
import { packAlone } from '../../support/zip.js';

/** As torchvision needs torch's libraries, beside which lies a libgomp of torch's own. */
function withAddon(app, directory, code) {
  app.wheel('heavy', { 'heavy/__init__.py': '#' });
  const vendored = compile(app, `${directory}/libgomp.so.1`, 'int vendored(void) { return 42; }');
  const source = 'int vendored(void); int answer(void) { return vendored(); }';
  const options = { needs: [vendored], flags: ['-Wl,-rpath,$ORIGIN'] };
  const heavy = compile(app, `${directory}/libheavy.so`, source, options);
  extension(app, `${app.wheel('addon', { 'addon/__init__.py': '#' })}/addon/ext.so`, {
    needs: [heavy],
  });
  return app.main(code);
}

const IN_WHEEL = 'pypi_heavy/site-packages/heavy/lib';
const SHOW = `import addon.ext, subprocess, sys
print(addon.ext.value, subprocess.getoutput("echo \${LD_LIBRARY_PATH-unset} \${PYLAUNCH_ADDED_LIBRARY_PATH+added}").strip(), flush=True)
if len(sys.argv) == 1:
    subprocess.run([sys.executable, __file__, "child"])
    subprocess.run([sys.executable, __file__, "bare child"], env={})`;

test.for([IN_WHEEL, '_main/vendor'])(
  'libraries in %s that bring others along reach every Python and no other program',
  async (directory, { app }) => {
    await withAddon(app, directory, SHOW).build().prints('42 unset\n42 unset\n42 unset');
    await app.prints('42 /mine\n42 /mine\n42 unset', { env: { LD_LIBRARY_PATH: '/mine' } });
  },
);

test("in a zip app, a wheel's private libraries reach every Python and no other program", async ({
  app,
}) => {
  const file = await packAlone(withAddon(app, IN_WHEEL, SHOW));
  await app.prints('42 unset\n42 unset\n42 unset', { file });
});

test('a directory of libraryPaths stays exported', async ({ app }) => {
  withAddon(app, IN_WHEEL, SHOW).settings({ libraryPaths: [IN_WHEEL] });
  await app.build().prints(Array(3).fill(`42 ${app.runfiles}/${IN_WHEEL} added`).join('\n'));
});

test('the first Python does not start twice for them', async ({ app }) => {
  const site = app.wheel('counter', {});
  app.file(
    `${site}/0-count.pth`,
    'import os; open("starts", "a").write(os.environ.get("PYLAUNCH_RESTARTED", "first "))\n',
  );
  await withAddon(app, IN_WHEEL, 'import addon.ext').build().output();
  expect(readFileSync(`${app.root}/cwd/starts`, 'utf8')).toMatch(/^(first )+$/);
});

test.for(PYTHONS)(
  'a subinterpreter of %s has the import roots, and starts nothing again',
  async (python, { app }) => {
    app.python = python;
    app.importRoot('_main/src', { 'own.py': 'V = "own"' });
    const code = `import importlib.util, sys
print("started", flush=True)
name = "_interpreters" if sys.version_info >= (3, 13) else "_xxsubinterpreters"
interpreters = importlib.import_module(name)
inner = interpreters.create()
interpreters.run_string(inner, "import heavy, own; print(own.V, flush=True)")
interpreters.destroy(inner)`;
    await withAddon(app, IN_WHEEL, code).build().prints('started\nown');
  },
);
