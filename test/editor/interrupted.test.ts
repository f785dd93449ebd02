import { mkdirSync, readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { expectRefusal, test, write } from '../support/app.js';
import { DIST, IS_ROOT, needs, PYTHON_VERSION, which } from '../support/machine.js';

/** Gives the variables with which Node is killed at the given call of an fs function. */
function killedAt(app, name, call) {
  const script = `const fs = require('node:fs'), real = fs.${name};
let calls = 0;
fs.${name} = (...all) => (++calls === ${call} ? process.kill(process.pid, 'SIGKILL') : real(...all));
require('node:module').syncBuiltinESMExports();`;
  return { NODE_OPTIONS: `--require ${write(`${app.root}/kill.cjs`, script)}` };
}

const scratchIn = (venv) => readdirSync(venv).filter((name) => name.startsWith('.pylaunch-'));

async function makeVenv(app) {
  const venv = `${app.root}/project/.venv`;
  const args = ['venv', app.withDependency().build().binary, venv];
  await app.cli(args);
  write(`${venv}/lib/python${PYTHON_VERSION}/site-packages/mine.py`, 'V = "mine"');
  return { venv, args };
}

async function expectRepair(app, { venv, args }) {
  expect(await app.cli(args)).toMatchObject({ exitCode: 0, stderr: '' });
  expect([readdirSync(`${app.root}/project`), scratchIn(venv)]).toEqual([['.venv'], []]);
  const code = 'import dep, mine; print(dep.V, mine.V)';
  expect(await app.output({ file: `${venv}/bin/python`, args: ['-c', code] })).toBe('ok mine');
}

test.for([
  ['while it writes', 'writeFileSync', 2],
  ['before the swap', 'renameSync', 1],
  ['as the old venv leaves', 'renameSync', 3],
  ['as the new one arrives', 'renameSync', 11],
  ['after the swap', 'rmdirSync', 1],
  ['as it removes the old venv', 'rmSync', 2],
])('the next run repairs one that was killed %s', async ([, name, call], { app }) => {
  const made = await makeVenv(app);
  expect((await app.cli(made.args, { env: killedAt(app, name, call) })).signal).toBe('SIGKILL');
  expect(scratchIn(made.venv)).not.toEqual([]);
  await expectRepair(app, made);
});

test('the directory of a run that is still going is left alone', async ({ app }) => {
  const { args, venv } = await makeVenv(app);
  const running = `.pylaunch-new-${process.pid}`;
  mkdirSync(`${venv}/${running}`);
  await app.cli(args);
  expect(scratchIn(venv)).toEqual([running]);
});

test('a venv is written, and written again, into a mount point', async ({ app, skip }) => {
  needs({ skip }, IS_ROOT, 'root, to mount');
  const venv = `${app.root}/project/.venv`;
  mkdirSync(venv, { recursive: true });
  const script = `mount -t tmpfs none "$0" && mkdir "$0/lost+found" && "$@" && "$@" && test -d "$0/lost+found" &&
"$0/bin/python" -c 'import dep; print(dep.V)'`;
  const command = [
    process.execPath,
    `${DIST}/cli.mjs`,
    'venv',
    app.withDependency().build().binary,
    venv,
  ];
  const args = ['--mount', 'sh', '-c', script, venv, ...command];
  expect(await app.output({ file: which('unshare'), args })).toMatch(/\nok$/);
});

test('a path with a colon is refused', async ({ app }) => {
  const { binary } = app.withDependency().build();
  expectRefusal(await app.cli(['venv', binary, `${app.root}/a:b/venv`]), ['colon', 'a:b/venv']);
  expect(readdirSync(app.root)).not.toContain('a:b');
});

test.for([[['explain']], [['venv', 'venv']], [['pack', '-o', 'app.pyz']]])(
  '%j refuses runfiles that Bazel did not download',
  async ([[command, ...rest]], { app }) => {
    app.entries.set('_main/app/made_pb2.py', `${app.root}/bazel-out/k8/bin/app/made_pb2.py`);
    const result = await app.cli([command, app.withDependency().build().binary, ...rest]);
    expectRefusal(result, ['made_pb2.py', '--remote_download_outputs=toplevel']);
  },
);
