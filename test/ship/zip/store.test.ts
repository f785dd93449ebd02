import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { expectRefusal, pathsUnder, test, write } from '../../support/app.js';
import { IS_ROOT, needs, needsOtherUser, NOBODY, which } from '../../support/machine.js';
import { answerLibrary, bundlePython, extension } from '../../support/native.js';
import { pack } from '../../support/zip.js';

const LONG_AGO = 1000;
const PRELUDE = `import dep, os, sys
deep = dep.__path__[0] + "/a/b/c"; big = os.environ["RUNFILES_DIR"] + "/_main/big"`;
const SHOW = `print(sorted(os.listdir(deep))[-1], open(deep + "/149").read(), oct(os.stat(deep + "/149").st_mode), open(big, "rb").read(4), open(big + "_twin", "rb").read(4))`;
const AS_PACKED = "99 good 0o100644 b'GOOD' b'GOOD'";

/** Apps that differ only in their main file. Given an argument, each runs that in place of `code`. */
async function versions(app, count, code = SHOW) {
  const files = [];
  for (let number = 0; number < count; number++) {
    app.main(
      `# ${number}\n${PRELUDE}\nexec(sys.argv[1] if sys.argv[1:] else ${JSON.stringify(code)})`,
    );
    fs.renameSync(await pack(app.build()), `${app.root}/${number}.pyz`);
    files.push(`${app.root}/${number}.pyz`);
  }
  return files;
}

/** More files than a warm launch looks at by itself. */
function withComponents(app) {
  const deep = Array.from({ length: 150 }, (_, number) => [`dep/a/b/c/${number}`, 'good']);
  app.wheel('dep', { 'dep/__init__.py': '', ...Object.fromEntries(deep) });
  const big = Buffer.concat([Buffer.from('GOOD'), randomBytes(2 << 20)]);
  for (const runfilesPath of ['_main/big', '_main/big_twin']) app.file(runfilesPath, big);
  return app;
}

test.for([
  ['wrote to a file', 'open(deep + "/149", "w").write("evil")'],
  [
    'wrote and kept the mtime',
    's = os.stat(deep + "/149"); open(deep + "/149", "w").write("evil"); os.utime(deep + "/149", ns=(s.st_atime_ns, s.st_mtime_ns))',
  ],
  ['added a file', 'open(deep + "/state", "w")'],
  ['changed a mode', 'os.chmod(deep + "/149", 0o600)'],
  ['removed a file', 'os.remove(deep + "/149")'],
  ['wrote to a large file', 'open(big, "r+b").write(b"EVIL")'],
])(
  'an old and a new app get a shared component as packed, after another %s',
  async ([, change], { app }) => {
    const [old, writer, fresh] = await versions(withComponents(app), 3);
    for (const file of [old, writer, old]) await app.prints(AS_PACKED, { file });
    await app.output({ file: writer, args: [change] });
    for (const file of [old, fresh]) await app.prints(AS_PACKED, { file });
  },
);

test('an app keeps what it writes into a shared component of its own, and no copies pile up', async ({
  app,
}) => {
  const count = 'log = open(dep.__path__[0] + "/log", "a"); log.write("x"); print(log.tell())';
  const [first, second] = await versions(withComponents(app), 2, count);
  for (const runs of ['1', '2', '3'])
    for (const file of [first, second]) expect(await app.output({ file })).toBe(runs);
  expect(app.cached('parts')).toHaveLength(3);
});

test.for([
  ['deletes a file', 'os.remove(deep + "/149")'],
  ['empties a file', 'open(deep + "/149", "w")'],
  ['deletes a directory', 'import shutil; shutil.rmtree(deep)'],
  ['empties a large file', 'open(big, "w")'],
])('an app that %s of its own keeps its other writes, in one copy', async ([, loss], { app }) => {
  const count = 'log = open(dep.__path__[0] + "/log", "a"); log.write("x"); print(log.tell())';
  const [file] = await versions(withComponents(app), 1, `${SHOW}; ${count}; ${loss}`);
  for (const runs of [1, 2, 3]) {
    // A warm launch need not notice a loss.
    fs.rmSync(`${app.cache}/pylaunch-v1/launches`, { recursive: true, force: true });
    expect(await app.output({ file })).toBe(`${AS_PACKED}\n${runs}`);
  }
  expect(app.cached('parts')).toHaveLength(2);
});

test.for([2000, 70_000, 2 << 20])(
  'writing to one of several equal files of %i bytes leaves the others as they were',
  async (size, { app }) => {
    const content = Buffer.alloc(size, 'T');
    const runfilesPaths = ['_main/a.db', '_main/b.db'];
    for (const runfilesPath of runfilesPaths) app.file(runfilesPath, content);
    for (const repository of ['hub1', 'hub2']) {
      const site = app.wheel('dep', { 'dep/a.db': content, 'dep/b.db': content }, { repository });
      runfilesPaths.push(`${site}/dep/a.db`, `${site}/dep/b.db`);
    }
    app.imports = app.imports.slice(0, 1);
    app.main(`import os
paths = [os.environ["RUNFILES_DIR"] + "/" + key for key in ${JSON.stringify(runfilesPaths)}]
for number, path in enumerate(paths): open(path, "r+").write(str(number))
print(*[open(path).read(1) for path in paths])`);
    await app.prints('0 1 2 3 4 5', { file: await pack(app.build()) });
  },
);

test('a cache works after a move, a copy uses itself, and both keep the shared components', async ({
  app,
}) => {
  const [file] = await versions(
    bundlePython(withComponents(app)),
    1,
    'print(sys.prefix.split("/pylaunch-v1")[0])',
  );
  await app.prints(app.cache, { file });
  const [moved, copied] = [`${app.root}/moved`, `${app.root}/copied`];
  fs.renameSync(app.cache, moved);
  await app.prints(moved, { file, env: { PYLAUNCH_CACHE: moved } });
  execaSync('cp', ['-a', moved, copied]);
  await app.prints(copied, { file, env: { PYLAUNCH_CACHE: copied } });
  expect([moved, copied].map((base) => app.cached('parts', base).length)).toEqual([3, 3]);
});

test("a binary's scripts work after its cache has moved", async ({ app }) => {
  app.wheel('cli', {
    'cli.py': 'def main(): print("ran")',
    'cli-1.0.dist-info/entry_points.txt': '[console_scripts]\nhi = cli:main\n',
  });
  await app.main('import subprocess; subprocess.run(["hi"])').build().prints('ran');
  fs.renameSync(app.cache, `${app.root}/moved`);
  await app.prints('ran', { env: { PYLAUNCH_CACHE: `${app.root}/moved` } });
});

test("cache pruning under another path leaves a running app's shared components", async ({
  app,
}) => {
  const [file] = await versions(
    withComponents(app),
    1,
    `print("up", flush=True); input(); ${SHOW}`,
  );
  const { child } = await app.start({ file });
  const moved = `${app.root}/moved`;
  fs.renameSync(app.cache, moved);
  await app.cli(['cache', 'clear'], { env: { PYLAUNCH_CACHE: moved } });
  fs.renameSync(moved, app.cache);
  child.stdin.end('\n');
  expect((await child).stdout).toBe(`up\n${AS_PACKED}`);
});

test('no shared component is removed while an app unpacks', async ({ app }) => {
  const [file] = await versions(withComponents(app), 1);
  await app.output({ file });
  const components = app.cached('parts');
  const hold =
    'import fcntl, os, sys; fcntl.flock(os.open(sys.argv[1], 0), fcntl.LOCK_SH); print(flush=True); input()';
  const { child } = await app.start({
    file: app.python,
    args: ['-c', hold, `${app.cache}/pylaunch-v1/parts`],
  });
  await app.cli(['cache', 'clear']);
  expect([app.cached('apps'), app.cached('parts')]).toEqual([[], components]);
  child.stdin.end('\n');
  await child;
});

test('a cache that root has prepared for others does not age', async ({ app, skip }) => {
  app.python = needsOtherUser({ skip });
  const [file] = await versions(withComponents(app), 1);
  await app.cli(['prepare', file]);
  for (const path of pathsUnder(app.cache).filter((each) => each.endsWith('/used')))
    fs.utimesSync(path, LONG_AGO, LONG_AGO);
  await app.cli(['cache', 'prune']);
  await app.printsWarm(AS_PACKED, { file, ...NOBODY });
  await app.cli(['cache', 'clear']);
  expect([app.cached('apps'), app.cached('parts')]).toEqual([[], []]);
});

test('a server that drops root reads the shared components that a private app unpacked', async ({
  app,
  skip,
}) => {
  app.python = needsOtherUser({ skip });
  const [first, server] = await versions(
    withComponents(app),
    2,
    `os.setuid(${NOBODY.uid}); ${SHOW}`,
  );
  fs.mkdirSync(`${app.root}/private`, 0o700);
  fs.renameSync(first, `${app.root}/private/first.pyz`);
  await app.output({ file: `${app.root}/private/first.pyz`, args: ['pass'] });
  await app.prints(AS_PACKED, { file: server });
});

test('an app that is replaced as it starts runs one whole version', async ({ app }) => {
  const [old, fresh] = await versions(
    withComponents(app),
    2,
    'print(open(__file__).readline(), end="")',
  );
  const PATH = app.tools('mv', {
    python3: write(
      `${app.root}/replacing`,
      `#!/bin/sh\nmv ${fresh} ${old} 2>/dev/null\nexec ${app.python} "$@"\n`,
      0o755,
    ),
  });
  const env = { PATH, PYLAUNCH_APP_PYTHON: `${PATH}/python3` };
  expect(await app.output({ file: old, env })).toBe('# 1');
});

test.for(['<&-', '>&-', '2>&-', '<&- >&- 2>&-'])(
  'a first run works with %s',
  async (closed, { app }) => {
    const [file] = await versions(
      bundlePython(withComponents(app)),
      1,
      'open("ran", "a").write("x")',
    );
    for (const PATH of [app.env().PATH, app.tools('unzip', 'mktemp', 'rm', 'mkdir')]) {
      const env = { PATH, PYLAUNCH_CACHE: fs.mkdtempSync(`${app.root}/cache-`) };
      await app.output({ file: '/bin/sh', args: ['-c', `exec "$0" ${closed}`, file], env });
    }
    expect(fs.readFileSync(`${app.root}/cwd/ran`, 'utf8')).toBe('xx');
  },
);

test('a first run with no Python works where the temp directory allows no programs', async ({
  app,
  skip,
}) => {
  needs({ skip }, IS_ROOT && which('unshare'), 'root and unshare');
  const [file] = await versions(bundlePython(withComponents(app)), 1);
  const PATH = app.tools('unzip', 'mktemp', 'rm', 'mkdir', 'mount');
  const script = 'mount -t tmpfs -o noexec tmpfs "$TMPDIR" && exec "$0"';
  const start = { file: which('unshare'), args: ['--mount', '/bin/sh', '-c', script, file] };
  expect(await app.output({ ...start, env: { PATH } })).toBe(AS_PACKED);
  expectRefusal(
    await app.run({ ...start, env: { PATH, PYLAUNCH_CACHE: `${app.root}/tmp/cache` } }),
    ['allows programs'],
  );
});

test('the interpreter that a killed first run took out is removed by the next', async ({ app }) => {
  const [file] = await versions(bundlePython(withComponents(app)), 1);
  const env = { PATH: app.tools('unzip', 'mktemp', 'rm', 'mkdir') };
  const killed = app.run({ file, env, detached: true });
  while (!fs.readdirSync(`${app.root}/tmp`).length) await setTimeout(2);
  process.kill(-killed.pid, 'SIGKILL');
  await killed;
  expect(await app.output({ file, env })).toBe(AS_PACKED);
  expect(fs.readdirSync(`${app.root}/tmp`)).toEqual([]);
});

test('versions share the symlinks of a package whose rpath leads into another wheel', async ({
  app,
}) => {
  const library = answerLibrary(app, `${app.wheel('cuda', {})}/cuda/libanswer.so`, 42);
  const flags = ['-Wl,-rpath,$ORIGIN/../cuda'];
  extension(withComponents(app), 'pypi_dep/site-packages/dep/ext.so', { needs: [library], flags });
  const code =
    'import dep.ext; print(dep.ext.value, sum(len(names) for _, _, names in os.walk(dep.__path__[0] + "/a")))';
  const [first, second] = await versions(app, 2, code);
  await app.prints('42 150', { file: first });
  const before = pathsUnder(app.cache).length;
  await app.prints('42 150', { file: second });
  expect(pathsUnder(app.cache).length - before).toBeLessThan(100);
  await app.output({ file: first, args: ['open(deep + "/added", "w")'] });
  await app.prints('42 150', { file: second });
});

test('apps of the released formats run beside a new one in one cache', async ({ app }) => {
  const [file] = await versions(withComponents(app), 1);
  for (const format of [1, 2, 3]) {
    const stored = fs.readFileSync(`${import.meta.dirname}/format-${format}.pyz`);
    await app.prints(AS_PACKED, { file });
    await app.prints('Hello from greeter 1.0', {
      file: write(`${app.root}/old.pyz`, stored, 0o755),
    });
  }
  await app.printsWarm(AS_PACKED, { file });
});
