import { lstatSync, readFileSync } from 'node:fs';
import { getPriority } from 'node:os';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { symlink, pathsUnder, test, write } from '../../support/app.js';
import { BASIC_PATH, needs, newPython, PYTHON, PYTHON_VERSION } from '../../support/machine.js';
import { pack } from '../../support/zip.js';

function wrap(app, script, path = 'wrapper/python3') {
  app.python = write(`${app.root}/${path}`, `#!/bin/sh\n${script}\nexec ${PYTHON} "$@"\n`, 0o755);
  return app;
}

const show = (...names) => `import os; print(*map(os.environ.get, ${JSON.stringify(names)}))`;

test("what a wrapper does to PATH reaches the program, for each caller's PATH", async ({ app }) => {
  wrap(app, 'export PATH=/wrapped:$PATH');
  app.main('import os; print(os.environ["PATH"].partition(":")[2])').build();
  await app.prints(`/wrapped:${BASIC_PATH}`);
  await app.prints(`/wrapped:${BASIC_PATH}:/more`, { env: { PATH: `${BASIC_PATH}:/more` } });
  await app.printsWarm(`/wrapped:${BASIC_PATH}`);
});

test("a wrapper's defaults and what it unsets reach the program, also where the first launch did not show them", async ({
  app,
}) => {
  wrap(app, 'export LEVEL=${LEVEL:-default}; unset SECRET').main(show('LEVEL', 'SECRET')).build();
  await app.prints('given None', { env: { LEVEL: 'given' } });
  await app.prints('default None');
  await app.prints('given None', { env: { LEVEL: 'given', SECRET: 'a\nLEVEL=b' } });
});

test('a value of several lines is neither a change nor a variable', async ({ app }) => {
  wrap(app, '').main(show('TEXT', 'INNER')).build();
  await app.prints('a\nINNER=b None', { env: { TEXT: 'a\nINNER=b' } });
  await app.printsWarm('c real', { env: { TEXT: 'c', INNER: 'real' } });
});

test.for(['a binary', 'a zip app'])(
  'the wrapper of %s runs at every launch, and what it exports is not stored',
  async (form, { app }) => {
    const script = `umask 077; ulimit -n 200; export TOKEN="$(cat ${app.root}/token)"
exec nice -n 3 ${PYTHON} "$@"`;
    wrap(app, script).main(`import os, resource, sys
print(oct(os.umask(0)), resource.getrlimit(resource.RLIMIT_NOFILE)[0], os.nice(0) - ${getPriority()})
print(os.environ["TOKEN"], [name for name in os.environ if "WRAPPED" in name], sys.argv[1:], input())`);
    write(`${app.root}/token`, 'first-secret');
    const file = form === 'a binary' ? app.build().binary : await pack(app.build());
    const start = { file, args: ['', 'a b'], input: 'typed' };
    await app.prints("0o77 200 3\nfirst-secret [] ['', 'a b'] typed", start);
    write(`${app.root}/token`, 'second-secret');
    await app.printsWarm("0o77 200 3\nsecond-secret [] ['', 'a b'] typed", start);
    const files = pathsUnder(app.cache).filter((path) => lstatSync(path).isFile());
    expect(files.filter((path) => readFileSync(path).includes('-secret'))).toEqual([]);
  },
);

test('a wrapper that picks another Python or other flags gets them', async ({ app, skip }) => {
  const other = needs({ skip }, newPython('3.14'), '.ci/install-pythons');
  wrap(app, `[ -z "$NEW" ] || exec ${other} -O "$@"`);
  app.main('import sys; print("%d.%d" % sys.version_info[:2], sys.flags.optimize)').build();
  await app.prints(`${PYTHON_VERSION} 0`);
  await app.prints('3.14 1', { env: { NEW: '1' } });
  await app.printsWarm(`${PYTHON_VERSION} 0`);
});

test('a wrapper on PATH may replace PATH, and may wait for the program', async ({ app }) => {
  wrap(app, `PATH=/usr/bin:/bin; ${PYTHON} "$@"; echo "after $?"; exit`).python = 'python3';
  app.withDependency('import dep, sys; print(dep.V); sys.exit(3)').build();
  await app.prints('ok\nafter 3', { env: { PATH: `${app.root}/wrapper:${BASIC_PATH}` } });
});

function withShim(app, python) {
  const pick = 'v=$PYENV_VERSION; [ -n "$v" ] || v=$(cat .python-version 2>/dev/null)';
  wrap(app, `${pick}; echo "x$v" >>${app.root}/picks; exec ${python} "$@"`, 'pyenv/shims/python3');
  app.python = 'python3';
  app.withDependency().build();
  return { PATH: `${app.root}/pyenv/shims:${BASIC_PATH}` };
}

test("a version manager's shim runs only when what it picks by changes", async ({ app }) => {
  const env = withShim(app, symlink(PYTHON, `${app.root}/pyenv/versions/3/bin/python3`));
  await app.prints('ok', { env });
  write(`${app.root}/cwd/.python-version`, 'file');
  await app.prints('ok', { env });
  await app.prints('ok', { env: { ...env, PYENV_VERSION: 'variable' } });
  expect(readFileSync(`${app.root}/picks`, 'utf8')).toBe('x\nxfile\nxvariable\n');
});

test('any other script in a directory called shims runs at every launch', async ({ app }) => {
  const env = withShim(app, PYTHON);
  await app.prints('ok', { env });
  write(`${app.root}/picks`, '');
  await app.printsWarm('ok', { env });
  expect(readFileSync(`${app.root}/picks`, 'utf8')).toBe('x\n');
});

test('a compiled wrapper gets warm and keeps what it adds', async ({ app }) => {
  const source = `#include <stdlib.h>
#include <unistd.h>
int main(int count, char **words) { setenv("SDKROOT", "sdk", 1); words[0] = "${PYTHON}"; return execv(words[0], words); }`;
  app.python = write(`${app.root}/usr/bin/python3`, '');
  execaSync('cc', ['-xc', '-', '-o', app.python], { input: source });
  await app
    .withDependency(`import dep; ${show('SDKROOT')}`)
    .build()
    .prints('sdk');
});
