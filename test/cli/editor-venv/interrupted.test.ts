import { mkdirSync, readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { test, write } from '../../support/app.js';
import { PYTHON_VERSION } from '../../support/machine.js';

/** Gives the variables with which Node is killed at the given call of an fs function. */
function killedAt(app, name, call) {
  const script = `const fs = require('node:fs'), real = fs.${name};
let calls = 0;
fs.${name} = (...all) => (++calls === ${call} ? process.kill(process.pid, 'SIGKILL') : real(...all));
require('node:module').syncBuiltinESMExports();`;
  return { NODE_OPTIONS: `--require ${write(`${app.root}/kill.cjs`, script)}` };
}

async function makeVenv(app) {
  const venv = `${app.root}/project/.venv`;
  const args = ['venv', app.withDependency().build().binary, venv];
  await app.cli(args);
  write(`${venv}/lib/python${PYTHON_VERSION}/site-packages/mine.py`, 'V = "mine"');
  return { venv, args };
}

async function expectRepair(app, { venv, args }) {
  expect(await app.cli(args)).toMatchObject({ exitCode: 0, stderr: '' });
  expect(readdirSync(`${app.root}/project`)).toEqual(['.venv']);
  const code = 'import dep, mine; print(dep.V, mine.V)';
  expect(await app.output({ file: `${venv}/bin/python`, args: ['-c', code] })).toBe('ok mine');
}

test.for([
  ['while it writes', 'writeFileSync', 2],
  ['before the swap', 'renameSync', 1],
  ['in the middle of the swap', 'renameSync', 2],
  ['after the swap', 'renameSync', 3],
  ['as it removes the old venv', 'rmSync', 2],
])('the next run repairs one that was killed %s', async ([, name, call], { app }) => {
  const made = await makeVenv(app);
  expect((await app.cli(made.args, { env: killedAt(app, name, call) })).signal).toBe('SIGKILL');
  expect(readdirSync(`${app.root}/project`)).not.toEqual(['.venv']);
  await expectRepair(app, made);
});

test('the old venv comes back even if an empty folder has taken its place', async ({ app }) => {
  const made = await makeVenv(app);
  await app.cli(made.args, { env: killedAt(app, 'renameSync', 2) });
  mkdirSync(made.venv);
  await expectRepair(app, made);
});

test('the folder of a run that is still going is left alone', async ({ app }) => {
  const { args } = await makeVenv(app);
  const running = `..venv.pylaunch-${process.pid}`;
  mkdirSync(`${app.root}/project/${running}`);
  await app.cli(args);
  expect(readdirSync(`${app.root}/project`)).toEqual([running, '.venv']);
});
