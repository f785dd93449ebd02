import { chmodSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect } from 'vitest';
import { symlink, test, write } from '../support/app.js';
import { makeElf } from '../support/elf.js';
import { IS_ROOT, needs, PYTHON, PYTHON_VERSION, STDLIB } from '../support/machine.js';

const cpu = process.arch === 'x64' ? 62 : 183;
const explain = async (app, ...flags) => (await app.cli(['explain', app.binary, ...flags])).stdout;

function big(app, needed = []) {
  for (let index = 0; index < 100; index++) {
    app.wheel(`w${index}`, { [`w${index}/ext.abi3.so`]: makeElf({ needed, cpu }) });
    app.importRoot(`_main/root${index}`, { [`own${index}.py`]: '' });
  }
  return app.main('');
}

async function expectSameVenv(app, env = {}) {
  const { stdout } = await app.cli(['explain', app.binary, '--json'], { env });
  expect(JSON.parse(stdout).venv).toBe(await app.output({ env }));
}

test('a healthy big binary fits on one screen, and --all shows the rest', async ({ app }) => {
  const short = await explain(big(app).build());
  expect(short.split('\n').length).toBeLessThan(24);
  expect(short).toMatch(/^@@\/\/app:tool\n {2}No open conflicts/);
  expect(short).toMatch(/imports \(100\)[^]*100 distributions[^]*100 extension modules/);
  const whole = await explain(app, '--all');
  for (const text of ['/_main/root99\n', 'pypi_w99\n', 'w99/ext.abi3.so\n'])
    expect(whole).toContain(text);
});

test('what needs attention comes first, and once', async ({ app }) => {
  big(app, ['libabsent.so']).wheel('w1', {}, { version: '2.0', repository: 'other' });
  const lines = (await explain(app.settings({ onConflict: 'error' }).build())).split('\n');
  expect(lines.slice(2, 7)).toEqual([
    'Needs attention',
    '  "onConflict" is "error", so the launch fails',
    '  w1: 1.0 from pypi_w1 wins over 2.0 from other',
    expect.stringMatching(/^ {2}libabsent.so is not found, for .* and 99 more$/),
    '',
  ]);
});

test('explain names the venv of a launch when Python has no headers', async ({ app }) => {
  app.python = write(`${app.root}/py/bin/python${PYTHON_VERSION}`, readFileSync(PYTHON), 0o755);
  symlink(dirname(STDLIB), `${app.root}/py/lib`);
  await expectSameVenv(app.main('import sys; print(sys.prefix)').build());
});

test.for([true, false])(
  "explain names the venv of a launch that avoids root's home (tree: %s)",
  async (tree, { app, skip }) => {
    needs({ skip }, IS_ROOT, 'root');
    chmodSync(`${app.root}/home`, 0o700);
    app.main('import sys; print(sys.prefix)').build({ tree });
    await expectSameVenv(app, { PYLAUNCH_CACHE: undefined });
  },
);

test.for([true, false])(
  'explain names the plan, the runfiles and the venv of a planned launch (tree: %s)',
  async (tree, { app }) => {
    app.main('import os, sys; print(sys.prefix, os.environ["RUNFILES_DIR"])');
    const told = JSON.parse(await explain(app.build({ tree, planned: true }), '--json'));
    expect(app.cached('venvs')).toEqual([]);
    expect(`${told.venv} ${told.runfiles.root}`).toBe(await app.output());
    expect(await explain(app)).toMatch(/Plan +\$RUNFILES\/_main\/app\/tool.launch.plan\n/);
  },
);

test('explain says when a launch would not follow the plan', async ({ app }) => {
  app.main('import sys; print(sys.prefix)').build({ planned: true });
  write(`${app.binary}.launch.plan`, 'pylaunch-plan 1 cut');
  expect(await explain(app)).toMatch(/Needs attention\n.*needs Node.*damaged.*tool.launch.plan/);
  const { venv, plan } = JSON.parse(await explain(app, '--json'));
  expect({ venv, plan }).toEqual({ venv: (await app.run()).stdout, plan: undefined });
});
