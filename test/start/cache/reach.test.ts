import { chmodSync } from 'node:fs';
import { expect } from 'vitest';
import { remove, test } from '../../support/app.js';
import { needsOtherUser, NOBODY } from '../../support/machine.js';

const DROPS_ROOT = `import os, subprocess, sys
os.setgroups([]); os.setgid(${NOBODY.gid}); os.setuid(${NOBODY.uid})
import dep, ns.part
print(dep.V, flush=True)
subprocess.run([sys.executable, "-c", "import dep; print(dep.V)"])`;

function asServer(app, skip) {
  app.python = needsOtherUser({ skip });
  app.implicitInits(`${app.wheel('w', { 'ns/part.py': '' })}/ns`);
  chmodSync(`${app.root}/home`, 0o700);
  return app.withDependency(DROPS_ROOT);
}

test.for([
  ['a named cache', {}, {}],
  ['a closed home', {}, { PYLAUNCH_CACHE: undefined }],
  ['a manifest alone', { tree: false }, {}],
])(
  'after dropping root, a program and its child can import (%s)',
  async ([, form, env], { app, skip }) => {
    await asServer(app, skip).build(form).prints('ok\nok', { env });
  },
);

test('after dropping root, a program can import under a strict umask', async ({ app, skip }) => {
  const args = ['-c', 'umask 077; exec "$0"', asServer(app, skip).build().binary];
  await app.prints('ok\nok', { file: 'sh', args });
});

test('after dropping root, a program can import although a cleaner took the directory of venvs', async ({
  app,
  skip,
}) => {
  await asServer(app, skip).build().prints('ok\nok');
  remove(`${app.cache}/pylaunch-v1/venvs`);
  await app.prints('ok\nok');
});

test("other users can neither list root's venvs nor read its saved launches", async ({
  app,
  skip,
}) => {
  await asServer(app, skip).build().prints('ok\nok');
  for (const directory of ['', 'venvs', 'launches', 'launches/tool.guards-3']) {
    const args = [`${app.cache}/pylaunch-v1/${directory}`];
    expect((await app.run({ file: 'ls', args, ...NOBODY })).stderr).toContain('Permission denied');
  }
});
