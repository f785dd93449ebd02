import { chmodSync, existsSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'vitest';
import { App, symlink, pathsUnder, remove, test } from '../../support/app.js';
import {
  EXTENSION_SUFFIX,
  needs,
  needsOtherUser,
  NOBODY,
  PYTHON,
  PYTHONS,
  which,
} from '../../support/machine.js';
import {
  addInstalledWheels,
  bundlePython,
  REAL_PROGRAM,
  REAL_WHEELS,
  withExtension,
} from '../../support/native.js';
import { packAlone } from '../../support/zip.js';

test('real wheels run from the file alone, with nothing on PATH but Python', async ({
  app,
  skip,
}) => {
  needs({ skip }, addInstalledWheels(app, REAL_WHEELS), `${REAL_WHEELS} from wheels`);
  app.python = 'python3';
  const file = await packAlone(app.main(REAL_PROGRAM).settings({ isolated: true }));
  const env = { PATH: app.tools({ python3: PYTHON }) };
  await app.prints("9 b'x' True", { file, env });
  await app.prints("9 b'x' True", { file: PYTHON, args: [file], env });
  expect(app.cached('apps')).toHaveLength(1);
});

test.for([true, false])(
  'the unpacked tree works as the built one does (tree: %s)',
  async (tree, { app }) => {
    const inner = new App(app.root, 'inner').main(
      'import dep, os; print(dep.V, os.environ["PATH"].count("/venvs/"))',
    );
    inner.wheel('dep', { 'dep.py': 'V = "inner"' }, { version: '2', repository: 'other_dep' });
    for (const [runfilesPath, target] of inner.build().entries)
      app.entries.set(runfilesPath, target);
    app.file('_repo_mapping', ',demo,_main\n');
    app.file('_main/data/é \\ x.sh', '#!/bin/sh\necho script\n', 0o755);
    app.entries.set('_main/data/alias', 'é \\ x.sh');
    const site = app.wheel('cli', {
      'ns/cli.py': 'def main(): print("entry")',
      'real/__init__.py': '',
      'cli-1.0.dist-info/entry_points.txt': '[console_scripts]\nhi = ns.cli:main\n',
    });
    app.implicitInits(`${site}/ns`).withDependency();
    withExtension(
      app,
      `import dep, ns, os, real, subprocess as s; from app import ext
root = os.environ["RUNFILES_DIR"]
print(dep.V, ext.value, ns.__file__, bool(real.__file__), os.path.basename(root), open(root + "/_repo_mapping").read().strip())
print(ascii(os.readlink(root + "/_main/data/alias")), flush=True)
for command in (root + "/_main/data/alias", "hi", root + "/_main/app/inner"): s.check_call([command])`,
    );
    const file = await packAlone(app, { tree });
    const wanted =
      "ok 42 None True tool.runfiles ,demo,_main\n'\\xe9 \\\\ x.sh'\nscript\nentry\ninner 1";
    await app.prints(wanted, { file, env: { PATH: '/nowhere', LANG: 'C' } });
  },
);

test.for(PYTHONS)(
  'a pure app runs on whichever Python it is given: %s',
  async (python, { app }) => {
    const file = await packAlone(
      app.withDependency(
        'import dep, os, sys; print(dep.V, os.path.realpath(sys.executable), sys.argv[1:], [n for n in os.environ if "PYTHON" in n])',
      ),
    );
    await app.prints(`ok ${python} ['-c', ''] []`, { file: python, args: [file, '-c', ''] });
  },
);

test('the program has the PID, the signals and stdin, on the first run too', async ({ app }) => {
  const file = await packAlone(
    app.main(
      'import os, time; print(os.getpid(), input(), os.environ["A-B"], flush=True); time.sleep(60)',
    ),
  );
  for (const command of [{ file }, { file }, { file: PYTHON, args: [file] }]) {
    const { child, line } = await app.start({
      ...command,
      input: 'typed\n',
      env: { 'A-B': 'kept' },
    });
    child.kill('SIGTERM');
    expect([line, (await child).signal]).toEqual([`${child.pid} typed kept`, 'SIGTERM']);
  }
});

test('a later run only checks and execs', async ({ app, skip }) => {
  const strace = needs({ skip }, which('strace'), 'strace');
  const file = await packAlone(app.withDependency());
  await app.output({ file });
  await app.output({ file: strace, args: ['-f', '-e', 'trace=process', '-o', 'trace', file] });
  expect(
    readFileSync(`${app.root}/cwd/trace`, 'utf8').match(/ (execve|clone3?|v?fork)\(/g),
  ).toEqual([' execve(', ' execve(']);
});

test('with its own Python, an app needs only one way to unzip, and says so if there is none', async ({
  app,
  skip,
}) => {
  const file = await packAlone(
    bundlePython(app).withDependency(
      'import dep, sys; print(dep.V, sys.base_prefix.endswith("tool.runfiles/python"))',
    ),
  );
  await app.refuses([file, 'unzip, bsdtar, busybox'], {
    file,
    env: { PATH: app.tools('mktemp', 'rm') },
  });
  for (const tool of ['unzip', 'bsdtar', 'busybox']) {
    needs({ skip }, which(tool), tool);
    await app.prints('ok True', {
      file,
      env: { PATH: app.tools('mktemp', 'rm', tool), PYLAUNCH_CACHE: `${app.root}/${tool}` },
    });
  }
  await app.prints('ok True', { file, env: { PATH: app.tools({ python3: PYTHON }) } });
  expect(pathsUnder(`${app.root}/tmp`)).toEqual([]);
});

test.for([
  [
    'a tagged extension',
    (app) => app.wheel('x', { [`x${EXTENSION_SUFFIX.replace(/3\d+/, '399')}`]: '' }),
    'Python 3.99',
  ],
  [
    'a stable-ABI wheel',
    (app) => app.wheel('x', { 'x-1.0.dist-info/WHEEL': 'Tag: cp399-abi3-linux_x86_64\n' }),
    'Python 3.99 or later',
  ],
  ['requiresPython', (app) => app.settings({ requiresPython: '>=3.99' }), '>=3.99'],
])(
  'a host Python that does not fit %s is refused before anything is unpacked',
  async ([, add, words], { app }) => {
    add(app);
    const file = await packAlone(app.main(''));
    await app.refuses([file, words, PYTHON], { file });
    expect(app.cached('apps')).toEqual([]);
  },
);

test("an untagged extension ties the app to the build's Python version", async ({ app }) => {
  const file = await packAlone(withExtension(app));
  await app.prints('42', { file });
  for (const python of PYTHONS.slice(1, 3))
    await app.refuses(['_main/app/ext.so', 'built for Python'], { file: python, args: [file] });
});

test('a host with no Python is told so', async ({ app }) => {
  app.python = 'python3';
  const file = await packAlone(app.main(''));
  await app.refuses(['cannot find Python', '/nowhere'], { file, env: { PATH: '/nowhere' } });
});

test('a zip app runs as a user with no home and only a temp directory to write to', async ({
  app,
  skip,
}) => {
  app.python = needsOtherUser({ skip });
  const file = await packAlone(app.withDependency(), {}, ['--shell', '/bin/sh']);
  chmodSync(`${app.root}/tmp`, 0o1777);
  await app.prints('ok', {
    file: symlink(file, `${app.root}/cwd/linked`),
    ...NOBODY,
    env: { HOME: undefined, PYLAUNCH_CACHE: undefined },
  });
  expect(app.cached('apps', `${app.root}/tmp/pylaunch-${NOBODY.uid}`)).toHaveLength(1);
});

test.for([
  ['a named cache', {}],
  ['a closed home', { PYLAUNCH_CACHE: undefined }],
])(
  'after dropping root, the program and its child can import (%s)',
  async ([, env], { app, skip }) => {
    app.python = needsOtherUser({ skip });
    chmodSync(`${app.root}/home`, 0o700);
    const file = await packAlone(
      app.withDependency(`import os, subprocess, sys
os.setgroups([]); os.setgid(${NOBODY.gid}); os.setuid(${NOBODY.uid})
import dep; print(dep.V, flush=True)
subprocess.run([sys.executable, "-c", "import dep; print(dep.V)"])`),
    );
    await app.prints('ok\nok', { file: 'sh', args: ['-c', 'umask 077; exec "$0"', file], env });
  },
);

test('PYLAUNCH_APP is the path by which the app was called', async ({ app }) => {
  const file = await packAlone(app.main('import os; print(os.environ["PYLAUNCH_APP"])'));
  const symlinked = symlink(file, `${app.root}/cwd/other name`);
  const env = { PYLAUNCH_APP: '/of/an/outer/app', PATH: `${app.root}/cwd:${app.env().PATH}` };
  await app.prints(file, { file, env });
  for (const command of [
    { file: symlinked },
    { file: './other name' },
    { file: 'other name' },
    { file: PYTHON, args: ['other name'] },
  ])
    expect(await app.output({ ...command, env }), command.file).toBe(symlinked);
});

test('parallel first runs and kills leave nothing half-made', async ({ app }) => {
  app.wheel(
    'many',
    Object.fromEntries(
      Array.from({ length: 1500 }, (_, index) => [`many/m${index}.py`, `V = ${index}`]),
    ),
  );
  const file = await packAlone(app.main('import many.m999 as m; print(m.V)'));
  const killed = app.run({ file, detached: true });
  while (!app.cached('tmp').length) await setTimeout(2);
  process.kill(-killed.pid, 'SIGKILL');
  await killed;
  expect([app.cached('apps'), app.cached('tmp').length]).toEqual([[], 1]);
  const outputs = await Promise.all(Array.from({ length: 8 }, () => app.output({ file })));
  expect([new Set(outputs), app.cached('apps').length, app.cached('tmp')]).toEqual([
    new Set(['999']),
    1,
    [],
  ]);
});

test('an unpacked app that lost anything heals', async ({ app }) => {
  for (const name of ['one', 'two']) app.wheel(name, { [`ns/${name}.py`]: '' });
  const file = await packAlone(app.withDependency());
  await app.output({ file });
  const contents = () =>
    pathsUnder(app.cached('apps')[0]).filter(
      (path) => !/__pycache__|\/(used|entry.json)$/.test(path),
    );
  const whole = contents();
  for (const path of whole) {
    remove(path);
    expect(await app.output({ file }), path).toBe('ok');
    expect(contents(), path).toEqual(whole);
  }
});

test('a large unpacked app heals after a cleaner that goes by age, and on request', async ({
  app,
}) => {
  for (let index = 0; index < 200; index++) app.file(`_main/data/${index}/file.txt`, `${index}`);
  const file = await packAlone(app.withDependency());
  await app.output({ file });
  const files = pathsUnder(app.cached('apps')[0]).filter((path) => /(\.txt|canary)$/.test(path));
  const named = (end) => files.find((path) => path.endsWith(end));
  const [sentinel, lost, kept] = ['/canary', '/150/file.txt', '/151/file.txt'].map(named);
  const isSentinelOldest = () =>
    files.every((path) => statSync(path).mtimeMs >= statSync(sentinel).mtimeMs);
  expect(isSentinelOldest()).toBe(true);

  [sentinel, lost].forEach((path) => remove(path));
  expect(await app.output({ file })).toBe('ok');
  expect([readFileSync(lost, 'utf8'), isSentinelOldest()]).toEqual(['150', true]);

  remove(kept);
  await app.output({ file, env: { PYLAUNCH_PREPARE: '1' } });
  expect(readFileSync(kept, 'utf8')).toBe('151');

  remove(pathsUnder(app.cached('apps')[0]).find((path) => path.endsWith('/tool.py')));
  expect(await app.output({ file })).toBe('ok');
});

test('unpacking a new app removes those that have been idle too long', async ({ app }) => {
  await app.output({ file: await packAlone(app.main('')) });
  const [old] = app.cached('apps');
  utimesSync(`${old}/.pylaunch/used`, 1000, 1000);
  await app.output({ file: await packAlone(new App(app.root).main('# newer')) });
  expect([existsSync(old), app.cached('apps').length, app.cached('launches').length]).toEqual([
    false,
    1,
    1,
  ]);
});

test('equal files are separate files again', async ({ app }) => {
  for (const runfilesPath of ['_main/a/same.txt', '_main/b/same.txt'])
    app.file(runfilesPath, 'same');
  await app.output({ file: await packAlone(app.main('')) });
  const [first, second] = ['a', 'b'].map(
    (name) => `${app.cached('apps')[0]}/tool.runfiles/_main/${name}/same.txt`,
  );
  expect(statSync(first).ino).not.toBe(statSync(second).ino);
  expect(readFileSync(second, 'utf8')).toBe('same');
});
