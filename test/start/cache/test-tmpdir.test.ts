import { mkdirSync, readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { pathsUnder, remove, test, write } from '../../support/app.js';

/** Bazel gives a test a new directory in _tmp, which is its home too. */
function testEnv(app, suffix = '') {
  const directory = `${app.root}/_tmp/1a2b`;
  mkdirSync(directory, { recursive: true });
  return { PYLAUNCH_CACHE: undefined, TEST_TMPDIR: directory + suffix, HOME: directory };
}

test.for([
  ['a tree', { manifest: false }, ''],
  ['a manifest', { tree: false }, ''],
  ['a slash at its end', {}, '/'],
])('TEST_TMPDIR is empty when a test starts and ends (%s)', async ([, form, suffix], { app }) => {
  const env = testEnv(app, suffix);
  app.withDependency('import dep, os; print(os.listdir(os.environ["TEST_TMPDIR"]))');
  await app.build(form).prints('[]', { env: { ...env, TMPDIR: env.HOME } });
  expect(pathsUnder(env.HOME)).toEqual([]);
});

test('a test may delete it, and go on importing and starting children', async ({ app }) => {
  app.withDependency(`import os, shutil, subprocess, sys
shutil.rmtree(os.environ["TEST_TMPDIR"]); os.mkdir(os.environ["TEST_TMPDIR"])
import dep
subprocess.run([sys.executable, "-c", "import dep; print(dep.V)"])`);
  await app.build({ manifest: false }).prints('ok', { env: testEnv(app) });
});

test('nothing is left once Bazel has cleared its own directories', async ({ app }) => {
  const env = testEnv(app);
  app.withDependency().build({ manifest: false });
  const before = readdirSync(app.root);
  await app.prints('ok', { env });
  expect(readdirSync(app.root)).toEqual(before);
  for (const directory of ['_tmp', 'bin']) remove(`${app.root}/${directory}`);
  expect(
    pathsUnder(app.root).filter((path) => /pylaunch|pyc$/.test(path.slice(app.root.length))),
  ).toEqual([]);
});

test('where the directory around it cannot hold a cache, TMPDIR does', async ({ app }) => {
  const env = testEnv(app);
  write(`${app.root}/_tmp/pylaunch-${process.getuid()}`, 'a file');
  app.main(
    `import os, sys; print(os.listdir(os.environ["TEST_TMPDIR"]), sys.prefix.startswith(os.environ["TMPDIR"]))`,
  );
  await app.build().prints('[] True', { env });
});
