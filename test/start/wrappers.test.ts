import { readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { test, write } from '../support/app.js';
import { BASIC_PATH, PYTHON } from '../support/machine.js';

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

test('so do its defaults and what it unsets, also where the first launch did not show them', async ({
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

test('a shim is asked again when what it chooses by changes', async ({ app }) => {
  const choose =
    'v=$PYENV_VERSION; [ -n "$v" ] || v=$(cat .python-version 2>/dev/null); export CHOSEN=x$v';
  wrap(app, choose, 'pyenv/shims/python3').python = 'python3';
  app.main(show('CHOSEN')).build();
  const env = { PATH: `${app.root}/pyenv/shims:${BASIC_PATH}` };
  await app.prints('x', { env });
  write(`${app.root}/cwd/.python-version`, 'file');
  await app.prints('xfile', { env });
  await app.prints('xvariable', { env: { ...env, PYENV_VERSION: 'variable' } });
});

test("a compiled wrapper, as a Mac's python3 is, gets warm and keeps what it adds", async ({
  app,
}) => {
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

test('a wrapper that never answers is given up, with all that it started', async ({ app }) => {
  wrap(app, 'sleep 600').main('').build();
  const quick = readFileSync(app.binary, 'latin1').replace(
    '_pl_wrapper_seconds=20',
    '_pl_wrapper_seconds=1',
  );
  expect(quick).toContain('_pl_wrapper_seconds=1\n');
  write(app.binary, Buffer.from(quick, 'latin1'), 0o755);
  await app.refuses(['does not answer', app.python, 'within 1 seconds']);
});
