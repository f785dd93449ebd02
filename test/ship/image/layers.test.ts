import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { App, expectRefusal, pathsUnder, remove, test, write } from '../../support/app.js';
import { linesOf, readLayers } from '../../support/container.js';
import { digestsOf, namesInTar, writeLayers } from '../../support/layers.js';
import { DIST, EXTENSION_SUFFIX, IS_ROOT, needs, PYTHON_VERSION } from '../../support/machine.js';
import { bundlePython } from '../../support/native.js';

const LARGE = 'large '.repeat(1 << 16);

function withWheels(app) {
  app.wheel('large', { 'large/__init__.py': '', 'large/data': LARGE });
  return app.withDependency();
}

test('an edit changes only the last layer, which is small', async ({ app }) => {
  const before = digestsOf(await writeLayers(withWheels(bundlePython(app))));
  const layers = await writeLayers(app.main('print("edited")'));
  expect(Object.keys(before)).toEqual([
    '00-python.tar',
    '01-wheels.tar',
    '02-wheels.tar',
    '98-venv.tar',
    '99-app.tar',
  ]);
  expect(digestsOf(layers)).toEqual({
    ...before,
    '99-app.tar': expect.not.stringMatching(before['99-app.tar']),
  });
  expect(namesInTar(layers.tars[1])).toContain(
    'app/app.runfiles/pypi_large/site-packages/large/data',
  );
  expect(statSync(layers.tars.at(-1)).size).toBeLessThan(LARGE.length);
});

test('the bytes do not depend on the directory, the form or the zone', async ({ directory }) => {
  const digests = [];
  for (const [name, form] of Object.entries({ one: {}, 'two words': { tree: false } })) {
    const app = withWheels(new App(`${directory}/${name}`));
    const env = { TZ: name === 'one' ? 'UTC' : 'Asia/Tokyo' };
    digests.push(digestsOf(await writeLayers(app, { form, env })));
  }
  expect(digests[0]).toEqual(digests[1]);
});

test('two binaries have equal layers for a wheel, whatever Bazel adds to each', async ({
  directory,
}) => {
  const one = withWheels(new App(`${directory}/one`, 'one'));
  const other = withWheels(new App(`${directory}/other`, 'other')).implicitInits(
    'pypi_large',
    'pypi_large/site-packages',
  );
  other.wheel('larger', { 'larger/data': LARGE + LARGE });
  for (const [runfilesPath, target] of [...other.entries])
    if (runfilesPath.startsWith('pypi_'))
      other.entries.set(`_main/external/${runfilesPath}`, target);
  const [first, second] = [await writeLayers(one), await writeLayers(other)];
  expect(digestsOf(second)['02-wheels.tar']).toBe(digestsOf(first)['01-wheels.tar']);
  expect(
    namesInTar(second.tars.at(-1)).filter((name) => name.includes('external/pypi_large/')),
  ).toEqual([]);
});

test('of many wheels the largest are alone, and the rest share a layer', async ({ app }) => {
  for (let index = 10; index < 50; index++)
    app.wheel(`w${index}`, { [`w${index}.txt`]: 'x'.repeat(index) });
  const { tars } = await writeLayers(app.main(''));
  const wheelsIn = (tar) => namesInTar(tar).flatMap((name) => /w\d+(?=\.txt)/.exec(name) ?? []);
  expect(tars).toHaveLength(26);
  expect([wheelsIn(tars[0]), wheelsIn(tars[22]), wheelsIn(tars[23]).length]).toEqual([
    ['w49'],
    ['w27'],
    17,
  ]);
  // Layers that are no longer needed go.
  expect((await writeLayers(new App(app.root).main(''))).tars).toHaveLength(2);
});

test('long names, symlinks and equal files come out as they went in', async ({ app }) => {
  const long = `_main/${'é'.repeat(90)}/${'n'.repeat(150)}`;
  for (const runfilesPath of [long, '_main/twin']) app.file(runfilesPath, LARGE);
  app.entries.set('_main/alias', long.slice('_main/'.length));
  const tar = (await writeLayers(app.main(''))).tars.at(-1);
  execaSync('tar', ['-xf', tar, '-C', `${app.root}/cwd`]);
  for (const runfilesPath of [long, '_main/twin', '_main/alias'])
    expect(
      readFileSync(`${app.root}/cwd/app/app.runfiles/${runfilesPath}`, 'utf8') === LARGE,
      runfilesPath,
    ).toBe(true);
  expect(statSync(tar).size).toBeLessThan(2 * LARGE.length);
});

test('equal files keep their own modes', async ({ app }) => {
  app.file('_main/data', LARGE);
  app.file('_main/program', LARGE, 0o755);
  execaSync('tar', [
    '-xpf',
    (await writeLayers(app.main(''))).tars.at(-1),
    '-C',
    `${app.root}/cwd`,
  ]);
  const modeOf = (name) => statSync(`${app.root}/cwd/app/app.runfiles/_main/${name}`).mode & 0o777;
  expect(['data', 'program'].map(modeOf)).toEqual([0o644, 0o755]);
});

test('an interpreter for another CPU is not run, and another of its version compiles', async ({
  app,
}) => {
  app.file('python/bin/python3', '\x7fELF for another CPU', 0o755);
  app.file(`python/lib/python${PYTHON_VERSION}/os.py`, 'pass');
  app.python = 'python/bin/python3';
  const { tars } = await writeLayers(app.withDependency());
  expect(namesInTar(tars[1])).toContain('app/app.runfiles/pypi_dep/app.pylaunch-pyc');
  const { exitCode, stderr } = await app.cli(['layers', app.binary, '-o', 'out'], {
    env: { PATH: '/nowhere' },
  });
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining('each start compiles')]);
});

test('what needs a shell is said', async ({ app }) => {
  app.file('_main/run.sh', '#!/usr/bin/env bash\n', 0o755);
  app.main('').python = 'python3';
  const { exitCode, stderr } = await app.build().cli(['layers', app.binary, '-o', 'out']);
  expect(exitCode).toBe(0);
  expect(stderr).toContain(`the image needs python${PYTHON_VERSION} as /usr/bin/python3`);
  expect(stderr).toContain('unless the base image has a shell: _main/run.sh');
});

test.for([
  [
    'a conflict',
    (app) =>
      app
        .settings({ onConflict: 'error' })
        .wheel('dep', { 'dep/__init__.py': '' }, { version: '2', repository: 'other' }),
    [],
    'dep',
  ],
  ['a runfile that is gone', (app) => remove(app.file('_main/gone.txt')), [], 'gone.txt'],
  [
    'requiresPython',
    (app) => app.settings({ requiresPython: '<3.16' }),
    ['--python', '/bin/python3.16'],
    '<3.16',
  ],
  [
    'an extension',
    (app) => app.wheel('x', { [`x${EXTENSION_SUFFIX}`]: '' }),
    ['--python', '/bin/python3.16'],
    'built for',
  ],
  ['a Python that is not here', (app) => (app.python = '/absent/python3'), [], '--python'],
])('layers refuses %s, and writes nothing', async ([, change, flags, words], { app }) => {
  change(app.withDependency());
  expectRefusal(await app.build().cli(['layers', app.binary, '-o', 'new/out', ...flags]), [words]);
  expect(readdirSync(`${app.root}/cwd`)).toEqual([]);
});

test.for(['notes.txt', 'base.tar', 'env'])(
  'a directory that holds %s is left alone',
  async (name, { app }) => {
    write(`${app.root}/cwd/out/${name}`, 'mine');
    expectRefusal(await app.main('').build().cli(['layers', app.binary, '-o', 'out']), [
      `out/${name}`,
    ]);
    expect(readdirSync(`${app.root}/cwd/out`)).toEqual([name]);
  },
);

test('a full disk leaves the old layers as they were', async ({ app, skip }) => {
  needs({ skip }, IS_ROOT, 'root');
  const disk = `${app.root}/disk`;
  mkdirSync(disk);
  execaSync('mount', ['-t', 'tmpfs', '-o', 'size=1m', 'tmpfs', disk]);
  try {
    const before = digestsOf(await writeLayers(app.withDependency(), { output: 'disk' }));
    app.file('_main/large', randomBytes(20 << 20));
    expectRefusal(await app.build().cli(['layers', app.binary, '-o', disk]), ['ENOSPC', disk]);
    expect([digestsOf(readLayers(disk)), readdirSync(disk).length]).toEqual([before, 8]);
  } finally {
    execaSync('umount', [disk]);
  }
});

test('a signal leaves nothing behind', async ({ app }) => {
  const running = bundlePython(app).main('').build().cli(['layers', app.binary, '-o', 'out']);
  while (!readdirSync(`${app.root}/tmp`).length) await setTimeout(2);
  running.kill('SIGTERM');
  expect((await running).signal).toBe('SIGTERM');
  expect([existsSync(`${app.root}/cwd/out`), readdirSync(`${app.root}/tmp`)]).toEqual([false, []]);
});

test('an interrupted command leaves what others have put into the directories that it made', async ({
  app,
}) => {
  const running = bundlePython(app).main('').build().cli(['layers', app.binary, '-o', 'dist/out']);
  while (!readdirSync(`${app.root}/tmp`).length) await setTimeout(2);
  write(`${app.root}/cwd/dist/other`, 'the output of another job');
  running.kill('SIGINT');
  expect([(await running).signal, readdirSync(`${app.root}/cwd/dist`)]).toEqual([
    'SIGINT',
    ['other'],
  ]);
});

test.for(['layers', 'pack'])(
  'what a killed %s leaves, the next removes',
  async (command, { app }) => {
    const args = [command, app.binary, '-o', 'out', ...(command === 'pack' ? ['--compile'] : [])];
    const scratch = () =>
      ['tmp', 'cwd']
        .flatMap((name) => pathsUnder(`${app.root}/${name}`))
        .filter((path) => /pylaunch-\w+-[-\w]+$/.test(path));
    write(`${app.root}/tmp/pylaunch-scratch-notes`, 'not ours');
    const running = bundlePython(app).main('').build().cli(args, { detached: true });
    while (readdirSync(`${app.root}/tmp`).length < 2) await setTimeout(2);
    process.kill(-running.pid, 'SIGKILL');
    await running;
    expect(scratch()).toHaveLength(3);
    expect((await app.cli(args)).exitCode).toBe(0);
    expect(scratch()).toEqual([`${app.root}/tmp/pylaunch-scratch-notes`]);
  },
);

test('the root and each directory beneath it have an entry, and none above it', async ({ app }) => {
  const { tars } = await writeLayers(app.withDependency(), { flags: ['--root', '/home/user/app'] });
  for (const names of tars.map(namesInTar)) {
    const parents = names.slice(1).map((name) => name.replace(/[^/]+\/?$/, ''));
    expect(names[0]).toBe('home/user/app/');
    expect(names).toEqual(expect.arrayContaining(parents));
  }
});

test.for(['app', '/', '/a b', '/a/../b', `/${'a'.repeat(80)}`])(
  'the root %j is refused',
  async (root, { app }) => {
    const result = await app
      .main('')
      .build()
      .cli(['layers', app.binary, '-o', 'out', '--root', root]);
    expectRefusal(result, [`not a plain directory for the image: ${root}`], 2);
  },
);

test('a name that would delete a file of the base image is refused', async ({ app }) => {
  app.file('_main/.wh.secret');
  expectRefusal(await app.main('').build().cli(['layers', app.binary, '-o', 'out']), [
    '.wh.secret',
  ]);
});

test('compressed layers hold the same tars, and are the same on one core', async ({ app }) => {
  app.file('_main/mixed', Buffer.concat([randomBytes(3 << 20), Buffer.from(LARGE.repeat(20))]));
  const plain = (await writeLayers(withWheels(app))).tars.map((tar) => readFileSync(tar));
  const layers = await writeLayers(app, { flags: ['--compression', 'gzip'] });
  const packed = layers.tars.map((tar) => readFileSync(tar));
  expect(layers.tars.at(-1)).toMatch(/99-app\.tar\.gz$/);
  expect(packed.map((bytes, at) => gunzipSync(bytes).equals(plain[at]))).toEqual(
    plain.map(() => true),
  );
  expect(packed.at(-1).length).toBeLessThan(plain.at(-1).length / 2);
  const command = [process.execPath, `${DIST}/cli.mjs`, 'layers', app.binary, '--compression=gzip'];
  await app.output({ file: 'taskset', args: ['1', ...command, '-o', 'alone'] });
  expect(digestsOf(readLayers(`${app.root}/cwd/alone`))).toEqual(digestsOf(layers));
});

test('config.json says all that the other files say, with nothing left to expand', async ({
  app,
}) => {
  const layers = await writeLayers(app.settings({ env: { A: '$B\n' } }).main(''));
  expect(JSON.parse(readFileSync(`${app.root}/layers/config.json`, 'utf8'))).toEqual({
    config: {
      Entrypoint: linesOf(layers.entrypoint),
      Cmd: [],
      Env: ['A=$B\n', 'RUNFILES_DIR=/app/app.runfiles', linesOf(layers.env).at(-1)],
      WorkingDir: '/app/app.runfiles/_main',
    },
  });
});
