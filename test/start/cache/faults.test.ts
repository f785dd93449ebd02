import { statSync, utimesSync } from 'node:fs';
import { expect } from 'vitest';
import { App, expectRefusal, pathsUnder, remove, test, write } from '../../support/app.js';
import { IS_ROOT, needs, PROJECT, which } from '../../support/machine.js';

function faultAt(app, fault, step) {
  const script = `#!/bin/sh\nexec '${process.execPath}' -r '${PROJECT}/test/support/faulty-node.cjs' "$@"\n`;
  return {
    env: {
      PYLAUNCH_NODE: write(`${app.root}/faulty-node`, script, 0o755),
      TEST_FAULT: `${fault}:${step}`,
    },
  };
}

test.for(['kill', 'full'])(
  'after a %s at any step of building, the next launch is right and tidy',
  async (fault, { app }) => {
    app.withDependency().build({ tree: false });
    let step = 1;
    for (; ; step++) {
      remove(app.cache);
      const result = await app.run(faultAt(app, fault, step));
      if (result.exitCode === 0) break;
      if (fault === 'full') expectRefusal(result, ['ENOSPC', 'PYLAUNCH_CACHE']);
      else expect(result).toMatchObject({ exitCode: 137, stdout: '' });
      await app.prints('ok');
      expect(app.cached('tmp'), `step ${step}`).toEqual([]);
    }
    expect(step).toBeGreaterThan(30);
  },
);

test('on a disk that is really full, the temp folder takes over', async ({ app, skip }) => {
  needs({ skip }, IS_ROOT && which('unshare'), 'root and unshare');
  app.withDependency('import dep, sys; print(dep.V, sys.prefix.startswith(sys.argv[1]))').build();
  const script =
    'mkdir "$PYLAUNCH_CACHE"; mount -t tmpfs -o size=12k,mode=755 none "$PYLAUNCH_CACHE"; "$0" "$TMPDIR"; ls "$PYLAUNCH_CACHE"/*/tmp';
  expect(await app.output({ file: 'unshare', args: ['-m', 'sh', '-ec', script, app.binary] })).toBe(
    'ok True',
  );
});

test.for([true, false])(
  '64 first launches at once all succeed and share one venv (tree: %s)',
  async (tree, { app }) => {
    app.withDependency().build({ tree });
    const outputs = await Promise.all(Array.from({ length: 64 }, () => app.output()));
    expect([new Set(outputs), app.cached('venvs').length, app.cached('tmp')]).toEqual([
      new Set(['ok']),
      1,
      [],
    ]);
    await app.printsWarm('ok');
  },
);

async function launchAged(app, name, days) {
  const other = new App(app.root, name).main('import sys; print(sys.prefix)').build();
  const venv = await other.output();
  const then = Date.now() / 1000 - days * 86_400;
  utimesSync(`${venv}/.pylaunch/used`, then, then);
  return { other, venv };
}

async function sweepBy(app, env) {
  remove(`${app.cache}/pylaunch-v1/swept`);
  app.file(`_main/${Math.random()}`);
  await app.main('').build().output({ env });
  return app.cached('venvs').map((path) => path.replace(/.*\/|-.*/g, ''));
}

test('cold launches keep the cache within its age and size, oldest first', async ({ app }) => {
  const [, orphan, , used] = [
    await launchAged(app, 'old', 31),
    await launchAged(app, 'orphan', 1),
    await launchAged(app, 'idle', 20),
    await launchAged(app, 'used', 40),
  ];
  await launchAged(app, 'recent', 2);
  write(`${app.cache}/pylaunch-v1/venvs/notes.txt`, '');
  remove(orphan.other.runfiles);
  await used.other.printsWarm(used.venv);
  expect(await sweepBy(app)).toEqual(['idle', 'notes.txt', 'recent', 'tool', 'used']);
  expect(app.cached('plans').map((path) => path.replace(/.*\//, ''))).toEqual([
    'idle',
    'recent',
    'tool',
    'used',
  ]);
  const { bytes } = JSON.parse((await app.cli(['cache', 'list', '--json'])).stdout);
  expect(await sweepBy(app, { PYLAUNCH_CACHE_MAX_MB: String((bytes - 1) / 2 ** 20) })).toEqual([
    'notes.txt',
    'recent',
    'tool',
    'used',
  ]);
});

test('a warm launch writes only the time of use', async ({ app }) => {
  await app.withDependency().build().prints('ok');
  const snapshot = () => pathsUnder(app.cache).map((path) => `${path} ${statSync(path).mtimeMs}`);
  const before = snapshot();
  await app.printsWarm('ok');
  expect(snapshot().filter((line) => !before.includes(line))).toEqual([
    expect.stringContaining('/.pylaunch/used '),
  ]);
});
