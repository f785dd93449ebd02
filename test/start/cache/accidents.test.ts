import { lstatSync, utimesSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'vitest';
import { pathsUnder, remove, test, write } from '../../support/app.js';
import { addImplicitInits, rewriteUnnoticed, setMtimes } from '../../support/deploy.js';
import { IS_ROOT, needs, PYTHON, which } from '../../support/machine.js';

const NO_BYTECODE = { env: { PYTHONDONTWRITEBYTECODE: '1' } };
/** The shell compares mtimes, and the clock of a file system moves in steps. */
const nextTick = () => setTimeout(20);

function withScript(app) {
  app.wheel('cli', {
    'cli/__init__.py': '',
    'cli/deep/er/main.py': 'import dep\ndef main(): print(dep.V)',
    'cli-1.0.dist-info/entry_points.txt': '[console_scripts]\nhi = cli.deep.er.main:main\n',
  });
  return addImplicitInits(app.withDependency('import os; os.execvp("hi", ["hi"])'));
}

/** As a power cut leaves a file. */
const empty = (file) => rewriteUnnoticed(file, '');

test.for([true, false])(
  'whatever a cleaner takes from an entry comes back (tree: %s)',
  async (tree, { app }) => {
    await withScript(app).build({ tree }).prints('ok', NO_BYTECODE);
    const [entry] = app.cached(tree ? 'venvs' : 'trees');
    const contents = () =>
      pathsUnder(entry)
        .filter((path) => !/__pycache__|entry\.json$/.test(path))
        .sort();
    const whole = contents();
    for (const path of [entry, ...whole, ...pathsUnder(`${app.cache}/pylaunch-v1/launches`)]) {
      await nextTick();
      remove(path);
      expect(await app.output(NO_BYTECODE), path).toBe('ok');
      expect(contents(), path).toEqual(whole);
    }
    await app.printsWarm('ok');
  },
);

test("a cleaner that restores the directories' mtimes is noticed by the oldest file", async ({
  app,
}) => {
  await app.withDependency().build().prints('ok');
  const [venv] = app.cached('venvs');
  for (const path of pathsUnder(venv).filter((each) => /canary$|site-packages\/dep$/.test(each)))
    remove(path);
  setMtimes(venv, 1000);
  await app.prints('ok');
});

test('any file that a power cut left empty is written again, and so are all at once', async ({
  app,
}) => {
  await withScript(app).build().prints('ok');
  const files = () =>
    pathsUnder(app.cache).filter((path) => lstatSync(path).isFile() && lstatSync(path).size);
  for (const file of files()) {
    empty(file);
    expect(await app.output(), file).toBe('ok');
  }
  files().forEach(empty);
  await app.prints('ok');
});

test.for([0, 1000, 4096, 20_000])(
  'a disk with room for %i bytes a file does no lasting harm',
  async (bytes, { app }) => {
    app.file('_main/app/own.py', `V = "ok"; PADDING = "${'x'.repeat(30_000)}"`);
    app.main('import app.own; print(app.own.V)').build();
    await app.output({ env: { PYLAUNCH_PREPARE: 'private' } });
    const script = `import os, resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, (${bytes}, ${bytes})); os.execv(sys.argv[1], sys.argv[1:])`;
    expect((await app.run({ file: PYTHON, args: ['-c', script, app.binary] })).stdout).toBe('ok');
    await app.prints('ok');
  },
);

test('after the clock was set back, launches get warm again and still notice a loss', async ({
  app,
}) => {
  await app.withDependency().build().prints('ok');
  const tomorrow = Date.now() / 1000 + 86_400;
  // The stamps have the mtimes of the build's files, which stay.
  for (const path of pathsUnder(app.cache).filter((each) => !/\.sh\.\d+$/.test(each)))
    if (!lstatSync(path).isSymbolicLink()) utimesSync(path, tomorrow, tomorrow);
  remove(pathsUnder(app.cache).find((path) => path.endsWith('site-packages/dep')));
  await app.prints('ok');
});

test('an edited start-up file is never run', async ({ app }) => {
  await app.withDependency().build().prints('ok');
  await nextTick();
  write(
    pathsUnder(app.cache).find((path) => path.endsWith('00-pylaunch.pth')),
    'import os; os._exit(3)',
  );
  await app.prints('ok');
});

test('a cache on a noexec mount is passed over, unless no other is better', async ({
  app,
  skip,
}) => {
  needs({ skip }, IS_ROOT && which('unshare'), 'root and unshare');
  app.withDependency('import dep, sys; print(sys.prefix.partition("/pylaunch-v1")[0])').build();
  const script = `mkdir "$PYLAUNCH_CACHE"; mount -t tmpfs -o mode=755 none "$PYLAUNCH_CACHE"; "$0"
mount -o remount,noexec "$PYLAUNCH_CACHE"; "$0"
mount -t tmpfs -o noexec none "$TMPDIR"; "$0"`;
  const output = await app.output({
    file: 'unshare',
    args: ['-m', 'sh', '-ec', script, app.binary],
  });
  expect(output.split('\n')).toEqual([app.cache, `${app.root}/tmp/pylaunch-0`, app.cache]);
});
