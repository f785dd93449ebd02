import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect } from 'vitest';
import { test, write } from '../support/app.js';
import { DIST, PROJECT } from '../support/machine.js';

const ACTIONS = `${DIST}/actions.cjs`;
const PACK = '_main/lib/__pycache__/lib.pylaunch-pyc';
const FILES = {
  'good.py': 'V = "first", {"a", "b"}, "{"\ndef fail(): raise ValueError',
  'inner/deep.py': '',
  'broken.py': 'print "Python 2"',
  'noisy.py': 'V = 1 is 1',
};
const IMPORT_ALL = `import sys
sys.dont_write_bytecode = True
compiled = []
sys.addaudithook(lambda event, args: event == "compile" and "/_main/lib/" in str(args[1]) and compiled.append(args[1].split("/")[-1]))
import lib.good, lib.inner.deep, lib.noisy
print(lib.good.V[0], lib.good.fail.__code__.co_filename == lib.good.__file__, compiled)`;

function requestFor(app, output, python = app.python) {
  const sources = Object.entries(FILES).flatMap(([name, text]) => {
    const runfilesPath = `_main/lib/${name}`;
    return [`source=${runfilesPath}`, `source=${app.file(runfilesPath, text)}`];
  });
  const choice = write(`${app.root}/choice`, `${python}\n`);
  const script = `${PROJECT}/bazel/private/compile_pack.py`;
  return [
    'action=compile',
    `output=${output}`,
    'warnings=skip',
    `choice=${choice}`,
    `script=${script}`,
    ...sources,
  ];
}

async function withLibrary(app) {
  await execa('node', [ACTIONS, ...requestFor(app, app.file(PACK))]);
  return app.main(IMPORT_ALL).build();
}

test("a library's pack serves its modules, except one that makes Python warn", async ({ app }) => {
  const { stdout, stderr } = await (await withLibrary(app)).run();
  expect([stdout, stderr]).toEqual([
    "first True ['noisy.py']",
    expect.stringContaining('SyntaxWarning'),
  ]);
});

test("an edited module runs as edited before its library's pack is rebuilt", async ({ app }) => {
  await withLibrary(app);
  write(app.entries.get('_main/lib/good.py'), FILES['good.py'].replace('first', 'other'));
  expect((await app.run()).stdout).toBe("other True ['good.py', 'noisy.py']");
});

test("a zip app takes a library's pack along", async ({ app }) => {
  const file = `${app.root}/app.pyz`;
  await app.cli(['pack', (await withLibrary(app)).binary, '-o', file]);
  expect((await app.run({ file })).stdout).toBe("first True ['noisy.py']");
});

test('a worker writes the same pack each time as a process of its own', async ({ app }) => {
  const [alone, ...served] = ['alone', 'one', 'two'].map((name) => `${app.root}/${name}`);
  await execa('node', [ACTIONS, ...requestFor(app, alone)]);
  const input = served.map((pack) => `${JSON.stringify({ arguments: requestFor(app, pack) })}\n`);
  await execa('node', [ACTIONS, '--persistent_worker'], { input: input.join('') });
  expect(served.map((pack) => readFileSync(pack))).toEqual(served.map(() => readFileSync(alone)));
});

test('with no interpreter that runs here, the pack is empty', async ({ app }) => {
  await execa('node', [ACTIONS, ...requestFor(app, `${app.root}/pack`, '')]);
  expect(readFileSync(`${app.root}/pack`)).toHaveLength(0);
});

test('a compiler that is killed fails the action', async ({ app }) => {
  const python = write(`${app.root}/python`, '#!/bin/sh\nkill -KILL $$\n', 0o755);
  const request = requestFor(app, `${app.root}/pack`, python);
  const { exitCode, stderr } = await execa('node', [ACTIONS, ...request], { reject: false });
  expect([exitCode, stderr]).toEqual([
    1,
    expect.stringMatching(/SIGKILL while it compiled.*\nhint:/),
  ]);
});
