import { existsSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { expectRefusal, remove, test, write } from '../support/app.js';
import { DIST } from '../support/machine.js';
import { packAlone } from '../support/zip.js';

const program = (app) => ['--main', app.mainPath, '--import', ...app.imports];

test('stub writes a binary that finds its runfiles and settings', async ({ app }) => {
  app.importRoot("_main/it's %main% $(x)", { 'own.py': '' });
  app
    .withDependency('import dep, os, own; print(dep.V, os.environ["A"])')
    .settings({ env: { A: 'set' } })
    .build();
  remove(app.binary);
  expect(await app.cli(['stub', ...program(app), '-o', app.binary])).toMatchObject({
    exitCode: 0,
    stdout: '',
    stderr: '',
  });
  await app.prints('ok set');
});

test.for(['', '_manifest'])(
  'run passes on arguments, stdin and status (runfiles%s)',
  async (suffix, { app }) => {
    app
      .withDependency('import dep, sys; print(dep.V, sys.argv[1:], input()); sys.exit(5)')
      .build({ tree: !suffix });
    const args = [
      'run',
      '--runfiles',
      app.runfiles + suffix,
      ...program(app),
      '--',
      '--help',
      '007',
      '',
      '--',
    ];
    for (const env of [{}, { PYLAUNCH_NODE: '/absent' }]) {
      expect(await app.cli(args, { input: 'in', env })).toMatchObject({
        exitCode: 5,
        stdout: "ok ['--help', '007', '', '--'] in",
      });
    }
  },
);

test('run passes signals on, and ends as the program does', async ({ app }) => {
  app
    .withDependency(
      'import signal, sys, time; signal.signal(signal.SIGHUP, lambda *_: sys.exit(9)); print("up", flush=True); time.sleep(60)',
    )
    .build();
  const command = {
    file: process.execPath,
    args: [`${DIST}/cli.mjs`, 'run', '--runfiles', app.runfiles, ...program(app)],
  };
  for (const [signal, end] of [
    ['SIGHUP', { exitCode: 9 }],
    ['SIGTERM', { signal: 'SIGTERM' }],
  ]) {
    const { child } = await app.start(command);
    child.kill(signal);
    expect(await child).toMatchObject(end);
  }
});

test('rlocation maps the repository, and fails for what is not there', async ({ app }) => {
  app.file('_repo_mapping', ',lib,lib~\nother~,dep,lib~\n');
  app.file('lib~/a b.txt');
  app.main('').build();
  const env = { RUNFILES_DIR: app.runfiles };
  for (const args of [['lib/a b.txt'], ['dep/a b.txt', '--source-repo', 'other~']]) {
    expect((await app.cli(['rlocation', ...args], { env })).stdout).toBe(
      `${app.runfiles}/lib~/a b.txt`,
    );
  }
  expect((await app.cli(['rlocation', 'lib/a b.txt', '--binary', app.binary])).stdout).toBe(
    `${app.runfiles}/lib~/a b.txt`,
  );
  expectRefusal(await app.cli(['rlocation', 'dep/a b.txt'], { env }), ['not in the runfiles']);
  expectRefusal(await app.cli(['rlocation', 'lib/a b.txt']), ['RUNFILES_DIR']);
  expectRefusal(await app.cli(['rlocation', 'lib/../x'], { env }), ['not normalized'], 2);
});

test('rlocation finds a file of a zip app', async ({ app }) => {
  app.file('_main/words.txt', 'packed');
  const binary = await packAlone(app.main(''));
  const { stdout } = await app.cli(['rlocation', '_main/words.txt', '--binary', binary]);
  expect(readFileSync(stdout, 'utf8')).toBe('packed');
});

test('cache lists owners and sizes, and clears only what pylaunch made', async ({ app }) => {
  await app.withDependency().build({ tree: false }).prints('ok');
  const others = [
    'notes.txt',
    'pylaunch-v99/venvs/x-0123456789abcdef/a',
    'pylaunch-v1/venvs/mine/a',
  ].map((path) => write(`${app.cache}/${path}`, ''));
  const { entries } = JSON.parse((await app.cli(['cache', 'list', '--json'])).stdout);
  expect(entries.map(({ kind, target, bytes }) => [kind, target, bytes > 0]).sort()).toEqual([
    ['trees', '@@//app:tool', true],
    ['venvs', '@@//app:tool', true],
  ]);
  expect((await app.cli(['cache', 'prune'])).stdout).toMatch(/^Removed 0 entries/);
  expect((await app.cli(['cache', 'clear'])).stdout).toMatch(/^Removed 2 entries/);
  expect([
    (await app.cli(['cache', 'list'])).stdout,
    app.cached('plans'),
    others.every(existsSync),
  ]).toEqual(['0 entries, 0 B', [], true]);
  await app.prints('ok');
});

test('prepare fails rather than fill another cache', async ({ app }) => {
  write(app.cache, 'a file');
  expectRefusal(await app.cli(['prepare', app.main('').build().binary]), [app.cache]);
});

test.for([
  [[]],
  [['explian', 'x']],
  [['explain']],
  [['explain', 'x', '--nope']],
  [['pack', 'x', '-o', 'a', '-o', 'b']],
  [['stub', '--main', '/absolute.py', '-o', 'x']],
  [['cache']],
  [['cache', 'prune', '--max-days', 'soon']],
])('the usage %j exits with 2', async ([args], { app }) => {
  expectRefusal(await app.cli(args), [], 2);
});

test.for([
  [['explain'], 'missing <binary>'],
  [['venv'], 'missing <binary> and <dir>'],
  [['venv', 'tool'], 'missing <dir>'],
  [['venv', 'tool', ''], '"dir" is empty'],
  [['rlocation'], 'missing <path>'],
  [['pack', 'tool'], 'missing --output'],
  [['stub'], 'missing --main and --output'],
  [['check', 'tool', '--lock'], 'missing a value after --lock'],
])('the usage %j names what it lacks', async ([args, words], { app }) => {
  expectRefusal(await app.cli(args), [words], 2);
});

test('every command has an example and completes', async ({ app }) => {
  const { stdout } = await app.cli(['--get-yargs-completions', 'pylaunch', '']);
  const commands = stdout.split('\n').filter((name) => name !== 'completion');
  expect(commands).toEqual(
    expect.arrayContaining([
      'stub',
      'run',
      'explain',
      'venv',
      'prepare',
      'check',
      'pins',
      'rlocation',
      'cache',
      'pack',
    ]),
  );
  for (const name of commands)
    expect((await app.cli([name, '--help'])).stdout).toMatch(
      new RegExp(`Examples:\n.*pylaunch ${name}`),
    );
  expect((await app.cli(['completion'])).stdout).toMatch(/\(pylaunch --get-yargs-completions/);
});
