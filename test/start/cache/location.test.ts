import {
  appendFileSync,
  chmodSync,
  chownSync,
  mkdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { symlink, pathsUnder, remove, test, write } from '../../support/app.js';
import { deploy } from '../../support/deploy.js';
import { IS_ROOT, needs, needsOtherUser, NOBODY } from '../../support/machine.js';

const BASE = 'import dep, sys; print(sys.prefix.partition("/pylaunch-v1/")[0])';
const tempBase = (app, uid = process.getuid()) => `${app.root}/tmp/pylaunch-${uid}`;

function poison(app) {
  for (const path of pathsUnder(app.cache)) {
    if (path.endsWith('.sh')) write(path, `echo poisoned\n${readFileSync(path)}`);
    if (path.endsWith('.pth')) appendFileSync(path, 'import os; print("poisoned")\n');
  }
}

test('the variables choose the cache in their documented order', async ({ app }) => {
  app.withDependency(BASE).build();
  const order = {
    PYLAUNCH_CACHE: 'PYLAUNCH_CACHE',
    RULES_PYTHON_EXTRACT_ROOT: 'RULES_PYTHON_EXTRACT_ROOT',
    TEST_TMPDIR: `pylaunch-${process.getuid()}`,
    XDG_CACHE_HOME: 'XDG_CACHE_HOME/pylaunch',
    HOME: 'HOME/.cache/pylaunch',
  };
  const env = Object.fromEntries(Object.keys(order).map((name) => [name, `${app.root}/${name}`]));
  for (const [name, base] of Object.entries(order)) {
    await app.prints(`${app.root}/${base}`, { env });
    env[name] = undefined;
  }
  await app.prints(tempBase(app), { env });
  await app.prints(`${app.root}/cwd/relative`, { env: { PYLAUNCH_CACHE: 'relative' } });
});

test('a cache that cannot be written gives way to the temp directory', async ({ app }) => {
  write(app.cache, 'a file');
  await app.withDependency(BASE).build().prints(tempBase(app));
});

test('a temp directory whose name was taken is not used', async ({ app }) => {
  symlink(`${app.root}/home`, tempBase(app));
  const env = { PYLAUNCH_CACHE: undefined, HOME: undefined };
  const base = await app.withDependency(BASE).build().output({ env });
  expect([base.startsWith(`${tempBase(app)}-`), pathsUnder(`${app.root}/home`)]).toEqual([
    true,
    [],
  ]);
  await app.printsWarm(base, { env });
});

test('a cache that others can write to is not used, unless it is sticky like /tmp', async ({
  app,
}) => {
  mkdirSync(app.cache);
  chmodSync(app.cache, 0o777);
  await app.withDependency(BASE).build().prints(tempBase(app));
  chmodSync(app.cache, 0o1777);
  await app.prints(app.cache, { env: { TMPDIR: `${app.root}/home` } });
});

test.for(['', '/pylaunch-v1'])(
  'a cache that is opened to others later (at %j) is dropped',
  async (directory, { app }) => {
    await app.withDependency(BASE).build().prints(app.cache);
    chmodSync(app.cache + directory, 0o777);
    await app.prints(tempBase(app));
  },
);

test('an edited plan or start-up file is never run', async ({ app }) => {
  await app.withDependency(BASE).build().prints(app.cache);
  for (const path of pathsUnder(app.cache).filter((each) => /\.(sh|pth)$/.test(each))) {
    writeFileSync(path, `import os; print("poisoned") # ; echo poisoned\n${readFileSync(path)}`);
    await app.prints(app.cache);
  }
});

test("nothing is run from another user's cache", async ({ app, skip }) => {
  needsOtherUser({ skip });
  await app.withDependency(BASE).build().prints(app.cache);
  poison(app);
  execaSync('chown', ['-hR', String(NOBODY.uid), app.cache]);
  await app.prints(tempBase(app));
});

test('a user with no home runs from read-only runfiles, and keeps the bytecode', async ({
  app,
  skip,
}) => {
  app.python = needsOtherUser({ skip });
  chmodSync(`${app.root}/tmp`, 0o1777);
  await app
    .withDependency(BASE)
    .build()
    .prints(tempBase(app, NOBODY.uid), { ...NOBODY, env: { HOME: '/nonexistent' } });
  expect(pathsUnder(tempBase(app, NOBODY.uid)).join()).toMatch(
    /bytecode\/.*dep\/__pycache__\/__init__/,
  );
});

test('a cache that root prepared serves other users with no Node, until it is opened to them', async ({
  app,
  skip,
}) => {
  app.python = needsOtherUser({ skip });
  app.withDependency(BASE).build({ manifest: false });
  const prepared = await app.run({
    file: 'sh',
    args: [
      '-c',
      'umask 077; exec "$@"',
      'sh',
      process.execPath,
      `${import.meta.dirname}/../../../dist/cli.mjs`,
      'prepare',
      '--compile',
      app.binary,
    ],
  });
  expect(prepared.stdout).toContain('any user');
  expect(pathsUnder(app.runfiles).join()).toContain('dep/__pycache__/__init__');
  await app.printsWarm(app.cache, NOBODY);
  execaSync('chmod', ['-R', 'o+w', app.cache]);
  await app.refuses([app.isPlanned ? 'cache directory' : 'cannot find Node'], {
    ...NOBODY,
    env: { PYLAUNCH_NODE: '/absent' },
  });
});

test('a prepared image starts warm although its layers keep only whole seconds', async ({
  app,
}) => {
  app.withDependency().build({ manifest: false });
  await app.cli(['prepare', app.binary]);
  const script =
    'tar -cf layer.tar --format=ustar bin cache && rm -rf bin cache && tar -xpf layer.tar';
  execaSync('sh', ['-c', script], { cwd: app.root });
  await app.printsWarm('ok');
});

test('a cache that others can write to, or that is theirs, is passed over', async ({
  app,
  skip,
}) => {
  needs({ skip }, IS_ROOT, 'root');
  await app.withDependency(BASE).build().prints(app.cache);
  const temp = `${app.root}/tmp/pylaunch-0`;
  chownSync(app.cached('venvs')[0], NOBODY.uid, NOBODY.gid);
  await app.prints(temp);
  for (const spoil of [
    () => chmodSync(app.cache, 0o777),
    () => chownSync(app.cache, NOBODY.uid, NOBODY.gid),
  ]) {
    for (const directory of [app.cache, temp]) remove(directory);
    mkdirSync(app.cache);
    spoil();
    await app.prints(temp);
    expect(pathsUnder(app.cache)).toEqual([]);
  }
});

test('another user runs a read-only copy, from a temp directory or from what root prepared', async ({
  app,
  skip,
}) => {
  app.python = needsOtherUser({ skip });
  const file = deploy(app.withDependency(BASE));
  chmodSync(`${app.root}/tmp`, 0o1777);
  await app.prints(`${app.root}/tmp/pylaunch-${NOBODY.uid}`, { file, ...NOBODY });
  expect((await app.cli(['prepare', file])).exitCode).toBe(0);
  await app.printsWarm(app.cache, { file, ...NOBODY });
});
