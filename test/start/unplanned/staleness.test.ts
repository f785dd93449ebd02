import { renameSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { symlink, pathsUnder, remove, test, write } from '../../support/app.js';

const FINDS = 'import dep, importlib.util as u; print(bool(u.find_spec("added")))';

test.for([
  ['a tree and a manifest', {}],
  ['a tree alone', { manifest: false }],
  ['a manifest alone', { tree: false }],
])('with %s, a rebuild that leaves the binary alone is seen at once', async ([, form], { app }) => {
  await app.withDependency(FINDS).build(form).prints('False');
  const { ino } = statSync(app.binary);
  app.file('pypi_dep/site-packages/added.py');
  await app.build(form).prints('True');
  expect(statSync(app.binary).ino).toBe(ino);
});

test('in a tree with no manifest, bytecode is no change and everything else is', async ({
  app,
}) => {
  app.wheel('flat', { 'flat.py': '' });
  await app.withDependency(`import flat; ${FINDS}`).build({ manifest: false }).prints('False');
  const site = `${app.runfiles}/pypi_flat/site-packages`;
  expect(pathsUnder(site).join()).toContain('__pycache__');
  write(`${site}/added.py`, '');
  await app.prints('True');
  renameSync(`${site}/added.py`, `${site}/other.py`);
  await app.prints('False');
});

test('a change inside a symlinked directory is seen, though the manifest has one line for it', async ({
  app,
}) => {
  write(`${app.root}/artifact/dep.py`, '');
  app.entries.set('pypi_dep/site-packages', `${app.root}/artifact`);
  app.imports.push('pypi_dep/site-packages');
  await app.main(FINDS).build().prints('False');
  write(`${app.root}/artifact/added.py`, '');
  await app.prints('True');
});

test('settings that appear, change in place, go back in time or vanish are seen', async ({
  app,
}) => {
  await app.main('import os; print(os.environ.get("V"))').build().prints('None');
  const file = write(`${app.root}/settings.json`, '{"env": {"V": "1"}}');
  symlink(file, `${app.runfiles}/_main/app/tool.launch.json`);
  await app.prints('1');
  writeFileSync(file, '{"env": {"V": "2"}}');
  await app.prints('2');
  writeFileSync(file, '{"env": {"V": "3"}}');
  utimesSync(file, 1000.5, 1000.5);
  await app.prints('3');
  remove(`${app.runfiles}/_main/app/tool.launch.json`);
  await app.prints('None');
});

test('files dated in the future still launch warm, and hide no change', async ({ app }) => {
  app.withDependency(FINDS).build({ manifest: false });
  const future = Date.now() / 1000 + 86_400.5;
  for (const path of [app.binary, `${app.runfiles}/_main`]) utimesSync(path, future, future);
  await app.prints('False');
  write(`${app.runfiles}/pypi_dep/site-packages/added.py`, '');
  await app.prints('True');
});

test('a running program keeps its venv through a rebuild and a prune', async ({ app }) => {
  app
    .withDependency(
      'import sys; print(sys.prefix, flush=True); sys.stdin.read(); import dep; print(dep.V)',
    )
    .build();
  const { child, line } = await app.start();
  app.wheel('more', { 'more.py': '' });
  const rebuilt = await app.build().output({ input: '' });
  expect(rebuilt).not.toContain(line);
  const { stdout } = await app.cli(['cache', 'prune', '--max-days', '0', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({ inUse: [line], removed: [rebuilt.split('\n')[0]] });
  child.stdin.end();
  expect((await child).stdout).toBe(`${line}\nok`);
});
