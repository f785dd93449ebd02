import { chmodSync, chownSync, mkdirSync, readFileSync, utimesSync } from 'node:fs';
import { expect } from 'vitest';
import { pathsUnder, remove, write } from '../../support/app.js';
import { deploy } from '../../support/deploy.js';
import { IS_ROOT, needs, needsOtherUser, NOBODY, which } from '../../support/machine.js';
import { PlannedApp, test } from '../../support/planned.js';

const WHERE = 'import dep, sys; print(sys.prefix.split("/pylaunch-v1/")[0])';

test.for([true, false])(
  '32 first launches at once share one venv (tree: %s)',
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

test.for([
  ['mkdir,mkdirat', 'signal=KILL'],
  ['symlink,symlinkat', 'signal=KILL'],
  ['rename,renameat,renameat2', 'signal=KILL'],
])(
  'after any %s meets %s, the next launch is right and tidy',
  async ([calls, fault], { app, skip }) => {
    const file = needs({ skip }, which('strace'), 'strace');
    app.withDependency().build();
    let step = 1;
    for (; ; step++) {
      remove(app.cache);
      const log = `${app.root}/log`;
      const args = [
        '-f',
        '-o',
        log,
        '-e',
        `trace=${calls}`,
        '-e',
        `inject=${calls}:${fault}:when=${step}`,
        app.binary,
      ];
      const { stdout } = await app.run({ file, args, env: { PYTHONDONTWRITEBYTECODE: '1' } });
      expect(['', 'ok']).toContain(stdout);
      if (!/INJECTED|SIGKILL/.test(readFileSync(log, 'utf8'))) break;
      await app.prints('ok');
      expect(app.cached('tmp'), `step ${step}`).toEqual([]);
    }
    expect(step).toBeGreaterThan(2);
  },
);

test('a venv that lost or changed anything heals', async ({ app }) => {
  await app
    .withDependency()
    .build()
    .prints('ok', { env: { PYTHONDONTWRITEBYTECODE: '1' } });
  const [venv] = app.cached('venvs');
  const whole = pathsUnder(venv).sort();
  for (const path of [venv, ...whole.filter((each) => !/entry\.json$|used$/.test(each))]) {
    // The shell compares dates, and the clock of a file system moves in steps.
    await new Promise((resolve) => setTimeout(resolve, 20));
    remove(path);
    expect(await app.output({ env: { PYTHONDONTWRITEBYTECODE: '1' } }), path).toBe('ok');
    expect(pathsUnder(venv).sort(), path).toEqual(whole);
  }
  write(
    whole.find((path) => path.endsWith('00-pylaunch.pth')),
    'import os; os._exit(3)',
  );
  await app.prints('ok');
});

test('cold launches keep the cache within its age and size, oldest first', async ({ app }) => {
  const apps = {};
  for (const [name, days] of Object.entries({ old: 31, orphan: 1, idle: 20, recent: 2 })) {
    apps[name] = new PlannedApp(app.root, name).main('import sys; print(sys.prefix)').build();
    apps[name].days = days;
    apps[name].venv = await apps[name].output();
  }
  for (const { venv, days } of Object.values(apps)) {
    const then = Date.now() / 1000 - days * 86_400;
    utimesSync(`${venv}/.pylaunch/used`, then, then);
  }
  remove(apps.orphan.runfiles);
  const namesAfter = async (env) => {
    remove(`${app.cache}/pylaunch-v1/swept`);
    remove(`${app.cache}/pylaunch-v1/plans/tool`);
    await app.output({ env });
    return ['venvs', 'plans'].map((kind) =>
      app.cached(kind).map((path) => path.replace(/.*\/|-.*/g, '')),
    );
  };
  app.main('').build();
  expect(await namesAfter()).toEqual(Array(2).fill(['idle', 'recent', 'tool']));
  const { bytes } = JSON.parse((await app.cli(['cache', 'list', '--json'])).stdout);
  const smaller = { PYLAUNCH_CACHE_MAX_MB: String((bytes - 1) / 2 ** 20) };
  expect(await namesAfter(smaller)).toEqual(Array(2).fill(['recent', 'tool']));
});

test('a cache that others can write to, or that is theirs, is passed over', async ({
  app,
  skip,
}) => {
  needs({ skip }, IS_ROOT, 'root');
  await app.withDependency(WHERE).build().prints(app.cache);
  const temp = `${app.root}/tmp/pylaunch-0`;
  chownSync(app.cached('venvs')[0], NOBODY.uid, NOBODY.gid);
  await app.prints(temp);
  for (const spoil of [
    () => chmodSync(app.cache, 0o777),
    () => chownSync(app.cache, NOBODY.uid, NOBODY.gid),
  ]) {
    for (const folder of [app.cache, temp]) remove(folder);
    mkdirSync(app.cache);
    spoil();
    await app.prints(temp);
    expect(pathsUnder(app.cache)).toEqual([]);
  }
});

test('another user runs a read-only copy, from a temp folder or from what root prepared', async ({
  app,
  skip,
}) => {
  app.python = needsOtherUser({ skip });
  const file = deploy(app.withDependency(WHERE), { planned: true });
  chmodSync(`${app.root}/tmp`, 0o1777);
  await app.prints(`${app.root}/tmp/pylaunch-${NOBODY.uid}`, { file, ...NOBODY });
  expect((await app.cli(['prepare', file])).exitCode).toBe(0);
  await app.printsWarm(app.cache, { file, ...NOBODY });
});

test('a program that drops root goes on importing', async ({ app, skip }) => {
  app.python = needsOtherUser({ skip });
  await app
    .withDependency('import os; os.setuid(65534); import dep; print(dep.V)')
    .build()
    .prints('ok');
});

test('with nowhere to write, the launch says so', async ({ app }) => {
  const file = write(`${app.root}/file`, '');
  await app
    .main('')
    .build()
    .refuses(['cache folder', 'PYLAUNCH_CACHE'], {
      env: { PYLAUNCH_CACHE: `${file}/cache`, TMPDIR: write(`${app.root}/a:b/x`, '').slice(0, -2) },
    });
});

test('on a disk that is really full, the temp folder takes over', async ({ app, skip }) => {
  needs({ skip }, IS_ROOT && which('unshare'), 'root and unshare');
  app.withDependency(WHERE).build();
  const script =
    'mkdir "$PYLAUNCH_CACHE"; mount -t tmpfs -o size=12k,mode=755 none "$PYLAUNCH_CACHE"; "$0"; ls "$PYLAUNCH_CACHE"/*/tmp';
  const args = ['-m', 'sh', '-ec', script, app.binary];
  expect(await app.output({ file: 'unshare', args })).toBe(`${app.root}/tmp/pylaunch-0`);
});
