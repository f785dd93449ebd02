import { expect } from 'vitest';
import { App, remove, test, write } from '../../support/app.js';
import { deploy, addImplicitInits } from '../../support/deploy.js';
import { digestOf, pack } from '../../support/zip.js';

const PROGRAM = `import os, ns, pkg, pkg.given, ns.one, ns.two
names = [name for name in os.listdir(pkg.__path__[0] + "/templates") if name != "__pycache__"]
print(names, bool(pkg.given.__file__), ns.__file__)`;
const EXACT = "['env.py'] True None";

function withWheels(app) {
  app.wheel('pkg', {
    'pkg/__init__.py': '',
    'pkg/given/__init__.py': '',
    'pkg/templates/env.py': '',
    'ns/one.py': '',
  });
  app.wheel('other', { 'ns/two.py': '' });
  return addImplicitInits(app.main(PROGRAM));
}

async function packAndForget(app, binary) {
  const file = await pack(app, [], { binary });
  for (const directory of ['src', 'bin', 'deployed']) remove(`${app.root}/${directory}`);
  return file;
}

test.for([
  ['a symlinked tree', (app) => app.build().binary],
  ['a sandbox with a plan', (app) => app.build({ manifest: false, planned: true }).binary],
  ['a manifest alone', (app) => app.build({ tree: false }).binary],
  ['a copied tree with a plan', (app) => deploy(app, { planned: true })],
])('packed from %s, no wheel shows an implicit __init__.py', async ([, build], { app }) => {
  await app.prints(EXACT, { file: await packAndForget(app, build(withWheels(app))) });
});

test('a copied tree with a plan gives the same bytes as the symlinked one', async ({ app }) => {
  const copy = deploy(withWheels(app), { planned: true });
  expect(digestOf(await pack(app, [], { binary: copy }))).toBe(digestOf(await pack(app)));
});

test.for([
  ['linked', (app) => app.build({ planned: true }).binary],
  ['copied', (app) => deploy(app, { planned: true })],
])(
  'packed from a %s tree, a nested binary shows no implicit __init__.py',
  async ([, build], { app }) => {
    const inner = withWheels(new App(app.root, 'inner')).build({ planned: true });
    for (const [runfilesPath, target] of inner.entries) app.entries.set(runfilesPath, target);
    app.entries.set(`${inner.runfilesPath}.launch.plan`, `${inner.binary}.launch.plan`);
    app.main(
      `import os; os.execv(os.environ["RUNFILES_DIR"] + "/${inner.runfilesPath}", ["inner"])`,
    );
    await app.prints(EXACT, { file: await packAndForget(app, build(app)) });
  },
);

test('a copied tree whose plan is damaged is packed with a warning', async ({ app }) => {
  const binary = deploy(withWheels(app), { planned: true });
  const plan = write(`${binary}.runfiles/${app.runfilesPath}.launch.plan`, 'pylaunch-plan 1 0\n');
  const { exitCode, stderr } = await app.cli(['pack', binary, '-o', 'x.pyz']);
  expect([exitCode, stderr]).toEqual([0, expect.stringMatching(`not used.*damaged.*${plan}`)]);
});
