import { existsSync } from 'node:fs';
import { expect } from 'vitest';
import { remove, test } from '../../support/app.js';
import { addImplicitInits } from '../../support/deploy.js';
import { needs, PYTHONS } from '../../support/machine.js';
import { compilePack } from '../../support/packs.js';

const IMPORT_ALL = 'import flat, packed.part, ns.one, ns.own, app.near';

/** Between them these need every part of the hook that an import can reach. */
function withEveryKind(app, code) {
  app.wheel('flat', { 'flat.py': '', 'ns/one.py': '' });
  app.wheel('packed', { 'packed/__init__.py': '', 'packed/part.py': '' });
  compilePack(app, 'pypi_packed');
  for (const runfilesPath of ['_main/ns/own.py', '_main/app/near.py']) app.file(runfilesPath);
  return addImplicitInits(app.main(code));
}

test.for(PYTHONS)(
  'an import calls nothing that a program can replace on %s',
  async (python, { app }) => {
    app.python = python;
    const code = `import builtins, io, os, os.path, stat
calls, plain = [], []
def replace(module, name):
    plain.append((module, name, getattr(module, name)))
    setattr(module, name, lambda *given, **named: calls.append(name))
names = [(module, name) for module in (os, os.path, io, stat) for name, value in vars(module).items() if callable(value)]
for module, name in names + [(builtins, name) for name in ("open", "print", "sorted", "slice", "sum", "zip")]:
    replace(module, name)
${IMPORT_ALL}
for module, name, value in plain:
    setattr(module, name, value)
print(calls)`;
    await withEveryKind(app, code).build().prints('[]');
  },
);

test('pyfakefs sees no file of an import', async ({ app, skip }) => {
  needs({ skip }, existsSync('/usr/lib/python3/dist-packages/pyfakefs'), 'python3-pyfakefs');
  app.python = '/usr/bin/python3';
  const code = `import os, app
from pyfakefs.fake_filesystem_unittest import Patcher
with Patcher():
    before = list(os.walk("/"))
    ${IMPORT_ALL}
    print(list(os.walk("/")) == before)`;
  await withEveryKind(app, code).build().prints('True');
});

test('a program that empties sys.modules can go on importing', async ({ app }) => {
  const code = `import sys
for name in [name for name in sys.modules if "pylaunch" in name or name in ("os", "posix", "marshal")]:
    del sys.modules[name]
${IMPORT_ALL}; print("ok")`;
  await withEveryKind(app, code).build().prints('ok');
});

test("a program's own code still imports after its cache was deleted", async ({ app }) => {
  app.importRoot('_main/first', { 'own/one.py': '' });
  app.importRoot('_main/second', { 'own/two.py': '' });
  withEveryKind(
    app,
    'print("up", flush=True); input(); import own.one, own.two, app.near; print("ok")',
  );
  const { child } = await app.build().start();
  remove(app.cache);
  child.stdin.end('\n');
  expect(await child).toMatchObject({ stdout: 'up\nok', stderr: '' });
  expect(existsSync(app.cache)).toBe(false);
});
