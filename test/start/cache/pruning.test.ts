import { statSync, utimesSync } from 'node:fs';
import { expect } from 'vitest';
import { App, remove, test, write } from '../../support/app.js';

async function launchAged(app, name, days) {
  const other = new App(app.root, name).main('import sys; print(sys.prefix)').build();
  const venv = await other.output();
  const then = Date.now() / 1000 - days * 86_400;
  utimesSync(`${venv}/.pylaunch/used`, then, then);
  return { other, venv };
}

async function pruneBy(app, env) {
  remove(`${app.cache}/pylaunch-v1/swept`);
  remove(`${app.cache}/pylaunch-v1/launches/tool.guards-3`);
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
  expect(await pruneBy(app)).toEqual(['idle', 'notes.txt', 'recent', 'tool', 'used']);
  expect(app.cached('launches').map((path) => path.replace(/.*\/|\.guards-3$/g, ''))).toEqual([
    'idle',
    'recent',
    'tool',
    'used',
  ]);
  const { bytes } = JSON.parse((await app.cli(['cache', 'list', '--json'])).stdout);
  expect(await pruneBy(app, { PYLAUNCH_CACHE_MAX_MB: String((bytes - 1) / 2 ** 20) })).toEqual([
    'notes.txt',
    'recent',
    'tool',
    'used',
  ]);
});

test('what was used in the last hour is spared, whatever the limits', async ({ app }) => {
  await launchAged(app, 'minutes', 0.03);
  await launchAged(app, 'hours', 0.1);
  expect(await pruneBy(app, { PYLAUNCH_CACHE_MAX_MB: '0' })).toEqual(['minutes', 'tool']);
});

test('an entry that was last used in the future begins to age', async ({ app }) => {
  const { venv } = await launchAged(app, 'future', -400);
  await pruneBy(app);
  expect(statSync(`${venv}/.pylaunch/used`).mtimeMs).toBeLessThan(Date.now() + 1000);
});

test('the command finds a Python in the cache where PATH has none', async ({ app }) => {
  const env = { PATH: app.tools() };
  const clear = async () =>
    JSON.parse((await app.cli(['cache', 'clear', '--json'], { env })).stdout);
  expect(await clear()).toEqual({ removed: [], inUse: [], bytes: 0 });
  const { venv } = await launchAged(app, 'only', 1);
  expect((await clear()).removed).toEqual([venv]);
});
