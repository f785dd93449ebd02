import { cpSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect } from 'vitest';
import { App, symlink, remove, test, write } from '../../support/app.js';
import { BASIC_PATH, DIST } from '../../support/machine.js';

const ROOT = 'import os; print(os.environ["RUNFILES_DIR"])';

function outerHolding(app, options) {
  const outer = new App(app.root, 'outer').main('');
  for (const [runfilesPath, target] of app.entries) outer.entries.set(runfilesPath, target);
  return outer.build(options);
}

test('runfiles are found beside the binary, under any spelling of its path', async ({ app }) => {
  await app.main(ROOT).build().prints(app.runfiles);
  symlink('../bin/app/tool', `${app.root}/home/one`);
  symlink('../home/one', `${app.root}/cwd/two`);
  symlink('bin', `${app.root}/bazel-bin`);
  for (const file of ['./two', '../bazel-bin/app/tool', `${app.runfiles}/_main/app/tool`]) {
    await app.printsWarm(app.runfiles, { file });
  }
  await app.printsWarm(app.runfiles, {
    file: 'tool',
    env: { PATH: `${dirname(app.binary)}:${BASIC_PATH}` },
  });
  await app.printsWarm(app.runfiles, {
    file: 'bash',
    args: ['tool'],
    env: { PATH: `${dirname(app.binary)}:${BASIC_PATH}` },
  });
});

test('each sandbox around the same binary gets its own plan', async ({ app }) => {
  app.main(ROOT).build({ manifest: false });
  for (const sandbox of ['one', 'two']) {
    const root = `${app.root}/${sandbox}/tool.runfiles`;
    cpSync(app.runfiles, root, { recursive: true });
    await app.prints(root, { file: 'app/tool', cwd: `${root}/_main` });
  }
});

test('a manifest alone becomes a whole tree', async ({ app }) => {
  app.file('_main/data/a b.txt', 'text');
  app.entries.set('_main/data/alias', 'a b.txt');
  app.entries.set('_main/directory', dirname(write(`${app.root}/artifact/leaf`, 'leaf')));
  app.implicitInits('_main/data').withDependency(`import dep, os
root = os.environ["RUNFILES_DIR"]
print([open(f"{root}/_main/{name}").read() for name in ("data/alias", "data/__init__.py", "directory/leaf")])
print(root.endswith("/tool.runfiles"), __file__.startswith(root), [n for n in os.environ if "MANIFEST" in n])`);
  const env = { RUNFILES_MANIFEST_FILE: `${app.runfiles}_manifest`, RUNFILES_MANIFEST_ONLY: '1' };
  await app.build({ tree: false }).prints("['text', '', 'leaf']\nTrue True []", { env });
});

test('a copied tree beats its stale manifest', async ({ app }) => {
  app.withDependency().build();
  cpSync(`${app.root}/bin`, `${app.root}/deployed`, { recursive: true, dereference: true });
  for (const directory of ['src', 'bin']) remove(`${app.root}/${directory}`);
  await app.prints('ok', { file: `${app.root}/deployed/app/tool` });
});

test("the caller's tree wins when it holds the binary, and only then", async ({ app }) => {
  const outer = outerHolding(app.main(ROOT).build());
  await app.prints(app.runfiles);
  await app.prints(outer.runfiles, { env: { RUNFILES_DIR: outer.runfiles } });
  remove(`${outer.runfiles}/_main/app/tool`);
  await app.printsWarm(app.runfiles);
  const other = new App(app.root, 'other').main('').build();
  await app.printsWarm(app.runfiles, { env: { RUNFILES_DIR: other.runfiles } });
});

test("the caller's manifest serves a binary that has no runfiles of its own", async ({ app }) => {
  const outer = outerHolding(app.withDependency().build(), { tree: false });
  for (const path of [app.runfiles, `${app.runfiles}_manifest`]) remove(path);
  await app.prints('ok', { env: { RUNFILES_MANIFEST_FILE: `${outer.runfiles}_manifest` } });
  await app.refuses(['cannot find the runfiles'], { env: { PYLAUNCH_NODE: process.execPath } });
});

test("another binary's variables are cleared", async ({ app }) => {
  const { runfiles } = new App(app.root, 'other').main('').build();
  const env = {
    RUNFILES_DIR: runfiles,
    JAVA_RUNFILES: runfiles,
    PYTHON_RUNFILES: runfiles,
    RUNFILES_MANIFEST_FILE: `${runfiles}_manifest`,
  };
  await app
    .main('import os; print([n for n, v in os.environ.items() if "other." in v])')
    .build()
    .prints('[]', { env });
});

test.for([true, false])(
  'awkward directories and values stay text (tree: %s)',
  async (tree, { directory }) => {
    const awkward = `a b'c"$(touch x)\`y\` \\ é [*] %s`;
    const app = new App(`${directory}/${awkward}`, "it's $x");
    app.importRoot(`_main/${awkward}\nEOF'''`, { 'own.py': 'V = "own"' });
    app.withDependency('import dep, own; print(dep.V, own.V)').build({ tree });
    await app.prints('ok own', { env: { LANG: 'C' } });
  },
);

test('a package.json above the binary changes nothing', async ({ app }) => {
  write(`${app.root}/package.json`, '{"type": "module", broken');
  await app.withDependency().build().prints('ok');
});

test('each missing thing is explained with where it was looked for', async ({ app }) => {
  app.isPlanned = false;
  app.withDependency().build();
  await app.refuses(['cannot find Node', 'PYLAUNCH_NODE', '/nowhere'], {
    env: { PATH: '/nowhere' },
  });
  await app.refuses(['cannot find Node', '/absent/node'], {
    env: { PYLAUNCH_NODE: '/absent/node' },
  });
  await app.refuses(['made no plan'], { env: { PYLAUNCH_NODE: 'true' } });
  await app.prints('ok');
  remove(app.entries.get(app.mainPath));
  await app.refuses(['main file', app.mainPath, app.runfiles]);
  for (const path of [app.runfiles, `${app.runfiles}_manifest`]) remove(path);
  await app.refuses(['cannot find the runfiles', app.runfiles]);
  await app.refuses(['template'], { file: `${DIST}/launcher` });
});

test.for([
  ['../escape /x', ':1:'],
  ['_main/a b\n_main/b a', 'links loop'],
])('a manifest with %j is refused and nothing is published', async ([lines, cause], { app }) => {
  app.main('').build({ tree: false });
  write(`${app.runfiles}_manifest`, `${lines}\n${readFileSync(`${app.runfiles}_manifest`)}`);
  await app.refuses([cause, 'tool.runfiles_manifest']);
  expect([...app.cached('trees'), ...app.cached('tmp')]).toEqual([]);
});

test('an import root that leaves the runfiles is refused', async ({ app }) => {
  app.isPlanned = false;
  app.imports.push('_main/../../outside');
  await app.main('').build().refuses(['leaves the runfiles', 'outside']);
});

test('loops of symlinks in a tree do not hang the planner', async ({ app }) => {
  app.entries.set('_main/app/up', '..').set('_main/app/self', 'self');
  await app.withDependency().build().prints('ok');
});

test.for([true, false])(
  'Node comes from the runfiles if the build put it there (tree: %s)',
  async (tree, { app }) => {
    app.isPlanned = false;
    app.entries.set('tools~/node', process.execPath);
    app.fields.pylaunch_node = 'tools~/node';
    await app
      .withDependency()
      .build({ tree })
      .prints('ok', { env: { PATH: '/nowhere' } });
  },
);
