import { readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { describe, expect } from 'vitest';
import { remove, test, write } from '../../support/app.js';
import { deploy, FIXED_MTIME } from '../../support/deploy.js';
import { needs, PYTHON, which } from '../../support/machine.js';
import { asRelease, moveToRepository, RELEASES } from '../../support/releases.js';

const APPEND_ZIP = `import os, sys, zipfile
file, main, runfiles = sys.argv[1:]
with zipfile.ZipFile(file, "a") as archive:
    archive.write(main, "__main__.py")
    for directory, _, names in os.walk(runfiles):
        for path in (os.path.join(directory, name) for name in names):
            archive.write(path, "runfiles/" + os.path.relpath(path, runfiles))`;

/** What --build_python_zip makes: a head, then a zip of the runfiles with this `__main__.py`. */
function buildZip(app, head, main) {
  const file = write(`${app.root}/zipped`, head, 0o755);
  execaSync(PYTHON, ['-c', APPEND_ZIP, file, main, app.runfiles]);
  for (const directory of ['src', 'bin']) remove(`${app.root}/${directory}`);
  return file;
}

describe.for(RELEASES)('rules_python $release with $bootstrap', (row) => {
  test.for([
    ['_main', true, { manifest: false }],
    ['tools+', false, { tree: false }],
  ])('a binary of %s starts with its imports', async ([repository, importAll, form], { app }) => {
    moveToRepository(app, repository).settings({ env: { SET: 'set' } });
    app.importRoot(`${repository}/lib`, { 'own.py': '' });
    app.file('other+/far.py');
    app.withDependency(`import dep, importlib.util as u, os, own, sys
print(dep.V, os.environ["SET"], bool(u.find_spec("far")), os.path.relpath(sys.argv[0], os.environ["RUNFILES_DIR"]))`);
    asRelease(app, row, { importAll });
    await app.build(form).prints(`ok set ${importAll ? 'True' : 'False'} ${app.mainPath}`);
  });

  if (row.bootstrap === 'script' || !row.since('0.33')) {
    test('new imports are seen although every file keeps its mtime and size', async ({ app }) => {
      app.main('import which; print(which.V)');
      for (const name of ['old', 'new']) app.file(`_main/${name}/which.py`, `V = "${name}"`);
      for (const name of ['old', 'new']) {
        app.imports = [`_main/${name}`];
        asRelease(app, row);
        await app.prints(name, { file: deploy(app, { mtime: FIXED_MTIME }) });
      }
    });
  }

  if (row.since('1.3')) {
    test('interpreter_args act as under the stock stub', async ({ app }) => {
      app.main('import sys; print(sys._xoptions.get("k"), sys.flags.optimize)');
      asRelease(app, row, { flags: ['-X', 'k=a b', '-O'] });
      await app.build().prints(row.hasTwoStages ? 'a b 1' : 'None 0');
    });
  }

  if (!row.since('1.1')) {
    test("a version-aware macro's inner binary takes the macro's settings", async ({ app }) => {
      app.main('import os; print(os.environ.get("SET"))').settings({ env: { SET: 'set' } });
      app.entries.set(app.runfilesPath, app.binary);
      app.runfilesPath = '_main/app/_tool';
      asRelease(app, row);
      await app.build().prints('set');
    });
  }

  if (row.hasTwoStages) {
    test("an executable zip runs rules_python's __main__.py with no system Python", async ({
      app,
      skip,
    }) => {
      needs({ skip }, which('unzip'), 'unzip');
      app.file('python/bin/python3', `#!/bin/sh\nexec '${PYTHON}' "$@"\n`, 0o755);
      app.python = 'python/bin/python3';
      const { venv } = asRelease(app.main(''), row);
      // The venv's symlink is left out of a zip, so the first stage is told where it would lead.
      app.entries.delete(`${venv}/bin/python3`);
      if (row.hasVenv) app.fields.python_binary_actual = app.python;
      app.fields.is_zipfile = '1';
      const main = write(`${app.root}/main.py`, 'import sys; print(sys.argv[1:])');
      const file = buildZip(app, readFileSync(app.build({ manifest: false }).binary), main);
      const env = { PATH: app.tools('mktemp', 'rm', 'unzip') };
      await app.prints("['a b']", { file, args: ['a b'], env });
    });
  } else {
    test('an executable zip runs once and ends', async ({ app, skip }) => {
      // It ends the whole process group, should the zip start itself for ever.
      const file = needs({ skip }, which('timeout'), 'timeout');
      asRelease(app.withDependency('import dep, sys; print(dep.V, sys.argv[1:]); exit(3)'), row);
      app.fields.is_zipfile = row.since('0.33') ? '1' : 'True';
      const zip = buildZip(app, '#!/usr/bin/env python3\n', app.build({ manifest: false }).binary);
      const result = await app.run({ file, args: ['-s', 'KILL', '20', zip, 'a b'] });
      expect(result).toMatchObject({ exitCode: 3, stdout: "ok ['a b']", stderr: '' });
    });
  }
});
