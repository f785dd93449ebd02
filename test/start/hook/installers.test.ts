import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { pathsUnder, test } from '../../support/app.js';
import { needs, PYTHON, STDLIB } from '../../support/machine.js';

const MAKE_WHEEL = `import sys, zipfile
with zipfile.ZipFile(sys.argv[1], "w") as wheel:
    wheel.writestr("dep/__init__.py", "V = 'installed'")
    wheel.writestr("dep-2.0.dist-info/METADATA", "Metadata-Version: 2.1\\nName: dep\\nVersion: 2.0\\n")
    wheel.writestr("dep-2.0.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n")
    wheel.writestr("dep-2.0.dist-info/RECORD", "")`;

function findPip() {
  const directory = [`${STDLIB}/ensurepip/_bundled`, '/usr/share/python-wheels'].find(existsSync);
  const name = directory && readdirSync(directory).find((each) => each.startsWith('pip-'));
  return name && `${directory}/${name}`;
}

test('pip cannot change the venv, and can install elsewhere', async ({ app, skip }) => {
  const env = {
    PYTHONPATH: needs({ skip }, findPip(), "ensurepip's wheel of pip"),
    PYTHONDONTWRITEBYTECODE: '1',
  };
  const wheel = `${app.root}/dep-2.0-py3-none-any.whl`;
  execaSync(PYTHON, ['-c', MAKE_WHEEL, wheel]);
  app.withDependency(
    'import subprocess, sys; sys.exit(subprocess.call([sys.executable, "-m", "pip", *sys.argv[1:]]))',
  );
  app.file('pypi_dep/site-packages/dep-1.0.dist-info/RECORD', 'dep/__init__.py,,\n');
  app.build();
  const snapshot = () =>
    pathsUnder(`${app.runfiles}/pypi_dep`).map((path) => [
      path,
      path.endsWith('.py') && readFileSync(path, 'utf8'),
    ]);
  const before = snapshot();
  const install = ['install', '--no-index', '--disable-pip-version-check', wheel];
  const { exitCode, stderr } = await app.run({ args: install, env });
  expect([exitCode, snapshot()]).toEqual([1, before]);
  expect(stderr).toMatch(/pylaunch: error: a launch's venv .*\nhint: .*@pylaunch -- venv/);
  expect((await app.run({ args: [...install, '--target', 'elsewhere'], env })).exitCode).toBe(0);
  expect(readFileSync(`${app.root}/cwd/elsewhere/dep/__init__.py`, 'utf8')).toContain('installed');
});

test('a program that has imported pip may still write beside a package', async ({ app, skip }) => {
  const env = { PYTHONPATH: needs({ skip }, findPip(), "ensurepip's wheel of pip") };
  app.wheel('grammar', {
    'grammar/__init__.py':
      'with open(__path__[0] + "/table.out", "w") as table: print(table.write("x"))',
  });
  await app.main('import pip._internal.req.req_install, grammar').build().prints('1', { env });
});
