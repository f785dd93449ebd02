import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'vitest';
import { App, pathsUnder, remove, test } from '../../support/app.js';
import { rewriteUnnoticed } from '../../support/deploy.js';
import { answerLibrary, bundlePython, extension } from '../../support/native.js';
import { pack } from '../../support/zip.js';

const MODEL = randomBytes(2 << 20);
const LONG_AGO = 1000;

/** Packs an app that prints its name and what its wheel says. */
async function ship(root, name, { value = 'ok', repository, change, code } = {}) {
  const app = new App(`${root}/${name}`, name);
  app.wheel(
    'dep',
    { 'dep/__init__.py': `V = "${value}"`, 'dep/late.py': 'V = "late"' },
    { repository },
  );
  change?.(app);
  return pack(app.main(code ?? `import dep; print("${name}", dep.V)`).build());
}

const withModel = (app) => app.file('_main/model.bin', MODEL);
const withManyFiles = (app) =>
  app.wheel(
    'many',
    Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`many/${n}/m.py`, `V = ${n}`])),
  );

function findCached(app, end) {
  return pathsUnder(app.cache).find((path) => path.endsWith(end));
}

async function listCache(app) {
  return JSON.parse((await app.cli(['cache', 'list', '--json'])).stdout);
}

test('apps share the interpreter, wheels and large files, and the cache counts them once', async ({
  app,
}) => {
  const change = (each) => withModel(bundlePython(each));
  await app.prints('one ok', { file: await ship(app.root, 'one', { change }) });
  const [components, before] = [app.cached('parts'), await listCache(app)];
  await app.prints('two ok', {
    file: await ship(app.root, 'two', { change, repository: 'renamed' }),
  });
  expect([components.length, app.cached('parts')]).toEqual([3, components]);
  const models = pathsUnder(app.cache).filter((path) => path.endsWith('/model.bin'));
  expect(models.map((path) => fs.lstatSync(path).nlink)).toEqual([3, 3]);
  expect(before.bytes).toBeGreaterThan(MODEL.length);
  expect((await listCache(app)).bytes - before.bytes).toBeLessThan(MODEL.length / 4);
});

test('wheels of one name and version are not shared if a byte differs', async ({ app }) => {
  const [one, two] = [await ship(app.root, 'one'), await ship(app.root, 'two', { value: 'OK' })];
  await app.prints('one ok', { file: one });
  await app.prints('two OK', { file: two });
  await app.prints('one ok', { file: one });
});

test("a wheel's bytecode is written once, for all versions", async ({ app }) => {
  for (const name of ['one', 'two']) await app.output({ file: await ship(app.root, name) });
  expect(
    pathsUnder(app.cache).filter((path) => /\/dep\/__pycache__\/.*pyc$/.test(path)),
  ).toHaveLength(1);
});

test('a wheel whose rpath or symlink leads to other runfiles stays in its app', async ({ app }) => {
  const library = answerLibrary(app, '_main/_solib/libanswer.so', 42);
  const site = app.wheel('ext', {});
  extension(app, `${site}/ext.so`, {
    needs: [library],
    flags: ['-Wl,-rpath,$ORIGIN/../../_main/_solib'],
  });
  app.file('_main/real.py', 'V = "linked"');
  app.entries.set(`${app.wheel('linked', {})}/linked.py`, '../../_main/real.py');
  app.withDependency('import ext, linked; print(ext.value, linked.V)');
  await app.prints('42 linked', { file: await pack(app.build()) });
  expect(app.cached('parts')).toHaveLength(1);
});

test('after the loss of any entry, or of anything in a shared component, both apps run', async ({
  app,
}) => {
  const files = [await ship(app.root, 'one', { change: withModel }), await ship(app.root, 'two')];
  const runBoth = async (loss) => {
    expect(await app.output({ file: files[0] }), loss).toBe('one ok');
    expect(await app.output({ file: files[1] }), loss).toBe('two ok');
  };
  await runBoth();
  const inComponents = () =>
    pathsUnder(`${app.cache}/pylaunch-v1/parts`).filter((path) => !/__pycache__/.test(path));
  for (const path of [...inComponents(), ...app.cached('apps'), `${app.cache}/pylaunch-v1/parts`]) {
    remove(app.cache);
    await runBoth();
    remove(path);
    await runBoth(path);
  }
});

test('a file that a power cut left empty is unpacked again', async ({ app }) => {
  const code = `import dep, os
assert os.path.getsize(os.environ["RUNFILES_DIR"] + "/_main/model.bin"); print("one", dep.V)`;
  const file = await ship(app.root, 'one', { change: withModel, code });
  await app.output({ file });
  const isNeeded = (path) =>
    /\/(one\.py|dep\/__init__\.py|model\.bin|launch\.sh|pyvenv\.cfg|.*\.pth|_pylaunch_site\/__init__\.py|canary)$/.test(
      path,
    );
  for (const path of pathsUnder(app.cache).filter(isNeeded)) {
    remove(app.cache);
    await app.output({ file });
    rewriteUnnoticed(path, '');
    expect(await app.output({ file }), path).toBe('one ok');
  }
  pathsUnder(app.cache)
    .filter((path) => fs.lstatSync(path).isFile())
    .forEach((path) => rewriteUnnoticed(path, ''));
  await app.prints('one ok', { file });
});

test.for(['', '\0'.repeat('V = 99'.length)])(
  'in a large app, the first run after a reboot finds a file that holds %j',
  async (content, { app }) => {
    const code = 'import runpy; print(runpy.run_module("many.99.m")["V"])';
    const file = await ship(app.root, 'one', { change: withManyFiles, code });
    await app.output({ file });
    rewriteUnnoticed(findCached(app, '/many/99/m.py'), content);
    remove(pathsUnder(app.cache).find((path) => /many\/99\/__pycache__\/m\./.test(path)));
    const boot = fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    const saved = pathsUnder(app.cache).find((path) => /\/app-[^/]+\/\w+\.sh$/.test(path));
    rewriteUnnoticed(saved, fs.readFileSync(saved, 'utf8').replaceAll(boot, 'an-earlier-boot'));
    await app.prints('99', { file });
  },
);

test('a shared component stays while an app that uses it is kept or runs, and then goes', async ({
  app,
}) => {
  const code = 'print("ready", flush=True); input(); import dep.late; print(dep.late.V)';
  const { child } = await app.start({ file: await ship(app.root, 'server', { code }) });
  const age = () => {
    for (const path of pathsUnder(app.cache).filter((each) => each.endsWith('/used'))) {
      fs.utimesSync(path, LONG_AGO, LONG_AGO);
    }
  };
  age();
  await app.cli(['cache', 'prune']);
  await app.cli(['cache', 'clear']);
  child.stdin.end('\n');
  expect((await child).stdout).toBe('ready\nlate');

  await app.output({ file: await ship(app.root, 'two') });
  age();
  await app.output({ file: `${app.root}/two/two.pyz` });
  await app.cli(['cache', 'prune']);
  expect([app.cached('apps').length, app.cached('parts').length]).toEqual([1, 1]);
  age();
  await app.cli(['cache', 'prune']);
  expect([...app.cached('apps'), ...app.cached('parts')]).toEqual([]);
});

test('apps with a shared component in common can start at once, be killed, and meet a clear', async ({
  app,
}) => {
  const names = ['one', 'two', 'three'];
  const files = [];
  for (const name of names) files.push(await ship(app.root, name, { change: withManyFiles }));
  const killed = app.run({ file: files[0], detached: true });
  while (!app.cached('tmp').length) await setTimeout(2);
  process.kill(-killed.pid, 'SIGKILL');
  await killed;
  for (let round = 0; round < 3; round++) {
    const clearing = round ? app.cli(['cache', 'clear']) : undefined;
    await setTimeout(round * 100);
    const outputs = await Promise.all([...files, ...files].map((file) => app.output({ file })));
    await clearing;
    expect(outputs).toEqual([...names, ...names].map((name) => `${name} ok`));
  }
  await app.output({ file: files[0] });
  expect([app.cached('parts').length, app.cached('tmp')]).toEqual([2, []]);
});

test('an app may have more shared components than a process has descriptors', async ({ app }) => {
  for (let index = 0; index < 60; index++) app.wheel(`w${index}`, { [`w${index}.py`]: '' });
  for (const version of ['1', '2']) {
    const file = await pack(app.main(`print(${version})`).build());
    expect(await app.output({ file: 'sh', args: ['-c', 'ulimit -n 40; exec "$0"', file] })).toBe(
      version,
    );
  }
  expect(app.cached('parts')).toHaveLength(60);
});
