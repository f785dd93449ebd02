import { readFileSync, statSync } from 'node:fs';
import { expect } from 'vitest';
import { pathsUnder, remove, test, write } from '../../support/app.js';
import { IS_ROOT, needs, which } from '../../support/machine.js';

test.for([
  ['mkdir,mkdirat', 'signal=KILL'],
  ['symlink,symlinkat', 'signal=KILL'],
  ['rename,renameat,renameat2', 'signal=KILL'],
  ['symlink,symlinkat', 'error=ENOSPC'],
])(
  'after any %s meets %s, the next launch is right and tidy',
  async ([calls, fault], { app, skip }) => {
    const file = needs({ skip }, which('strace'), 'strace');
    const log = `${app.root}/log`;
    app.withDependency().build({ tree: !app.isPlanned });
    let step = 1;
    for (; ; step++) {
      for (const cache of [app.cache, `${app.root}/tmp/pylaunch-${process.getuid()}`])
        remove(cache);
      const injection = ['-e', `trace=${calls}`, '-e', `inject=${calls}:${fault}:when=${step}`];
      const args = ['-f', '-o', log, ...injection, app.binary];
      const { stdout } = await app.run({ file, args, env: { PYTHONDONTWRITEBYTECODE: '1' } });
      expect(['', 'ok']).toContain(stdout);
      if (!/INJECTED|SIGKILL/.test(readFileSync(log, 'utf8'))) break;
      await app.prints('ok');
      expect(app.cached('tmp'), `step ${step}`).toEqual([]);
    }
    expect(step).toBeGreaterThan(2);
  },
);

test('with nowhere to write, the launch says so', async ({ app }) => {
  const file = write(`${app.root}/file`, '');
  const env = {
    PYLAUNCH_CACHE: `${file}/cache`,
    TMPDIR: write(`${app.root}/a:b/x`, '').slice(0, -2),
  };
  await app
    .main('')
    .build()
    .refuses(['cache directory', `${file}/cache`, 'a:b', 'PYLAUNCH_CACHE'], { env });
});

test('on a disk that is really full, the temp directory takes over', async ({ app, skip }) => {
  needs({ skip }, IS_ROOT && which('unshare'), 'root and unshare');
  app.withDependency('import dep, sys; print(dep.V, sys.prefix.startswith(sys.argv[1]))').build();
  const script =
    'mkdir "$PYLAUNCH_CACHE"; mount -t tmpfs -o size=12k,mode=755 none "$PYLAUNCH_CACHE"; "$0" "$TMPDIR"; ls "$PYLAUNCH_CACHE"/*/tmp';
  expect(await app.output({ file: 'unshare', args: ['-m', 'sh', '-ec', script, app.binary] })).toBe(
    'ok True',
  );
});

test.for([true, false])(
  '32 first launches at once all succeed and share one venv (tree: %s)',
  async (tree, { app }) => {
    app.withDependency().build({ tree });
    const outputs = await Promise.all(Array.from({ length: 32 }, () => app.output()));
    expect([new Set(outputs), app.cached('venvs').length, app.cached('tmp')]).toEqual([
      new Set(['ok']),
      1,
      [],
    ]);
    await app.printsWarm('ok');
  },
);

test('a warm launch writes only the time of use', async ({ app }) => {
  await app.withDependency().build().prints('ok');
  const snapshot = () => pathsUnder(app.cache).map((path) => `${path} ${statSync(path).mtimeMs}`);
  const before = snapshot();
  await app.printsWarm('ok');
  expect(snapshot().filter((line) => !before.includes(line))).toEqual([
    expect.stringContaining('/.pylaunch/used '),
  ]);
});
