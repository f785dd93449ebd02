// What Bazel reports has to be what happened.
import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pathsUnder, write } from '../support/app.js';
import { useExample } from '../support/bazel.js';

const { workspace, attempt, bazel } = useExample();
const TESTS_FAILED = 3;
let count = 0;

/** Writes a package whose pytest_test has the files named *_test.py, and all others as data. */
function declare(files, attributes = '') {
  const name = `case${count++}`;
  for (const [path, text] of Object.entries(files)) write(`${workspace}/${name}/${path}`, text);
  write(
    `${workspace}/${name}/BUILD.bazel`,
    `load("@pylaunch//bazel:defs.bzl", "pytest_test")
pytest_test(name = "t", srcs = glob(["*_test.py"]), data = glob(["**"], exclude = ["**/undeclared*"]), deps = ["@host_pytest"], ${attributes})`,
  );
  return { label: `//${name}:t`, path: `${workspace}/${name}` };
}

async function verdict(code, { flags = [], attributes, files } = {}) {
  const { label } = declare({ 'it_test.py': code, ...files }, attributes);
  const { exitCode, stdout } = await attempt('test', '--test_output=all', ...flags, label);
  return { exitCode, stdout };
}

test.for([
  ['os._exit', 'def test_it(): os._exit(0)'],
  ['pytest.exit', 'def test_it(): pytest.exit("enough", returncode=0)'],
  ['an exit handler', 'atexit.register(os._exit, 0)'],
  ['exec', 'def test_it(): os.execv("/bin/true", ["true"])'],
])('a run that %s ends with 0 fails', async ([, code]) => {
  const source = `import atexit, os, pytest\n${code}\ndef test_wrong(): assert False\n`;
  expect((await verdict(source)).exitCode).toBe(TESTS_FAILED);
});

test('tmp_path can hold a socket', async () => {
  const code = `import socket
def test_it(tmp_path): socket.socket(socket.AF_UNIX).bind(str(tmp_path / "control.sock"))`;
  expect((await verdict(code)).exitCode).toBe(0);
});

test.for([
  [[], {}, 0],
  [['--test_arg=-n2'], {}, 0],
  [['--test_filter=misspelt'], { 'other_test.py': 'def test_it(): pass' }, TESTS_FAILED],
])('a file that skips itself, with %j and %j, gives %i', async ([flags, files, status]) => {
  const code = 'import pytest\npytest.importorskip("absent")\ndef test_it(): pass\n';
  expect((await verdict(code, { flags, files })).exitCode).toBe(status);
});

test('a neighbour of the test hides no wheel, and other neighbours import', async () => {
  const code = 'import execnet.rsync, helper\ndef test_it(): assert execnet.makegateway\n';
  const files = { 'execnet/__init__.py': '', 'helper.py': '' };
  const flags = ['--test_arg=-pno:xdist', '--test_arg=-pno:xdist.looponfail'];
  expect(await verdict(code, { flags, files, attributes: 'legacy_create_init = 0' })).toMatchObject(
    { exitCode: 0 },
  );
});

test.for([[[]], [['--test_arg=-n1']]])(
  'a timeout, with %j, leaves the name, a stack and the failures',
  async ([more]) => {
    const code = `import time
def test_wrong(): assert "one" == "other"
def wait_for_ever(): time.sleep(600)
def test_hangs(): wait_for_ever()`;
    const { exitCode, stdout } = await verdict(code, { flags: ['--test_timeout=8', ...more] });
    expect(exitCode).toBe(TESTS_FAILED);
    for (const part of [
      /while running \S+::test_hangs/,
      /line 3 in wait_for_ever/,
      /assert 'one' == 'other'/,
    ])
      expect(stdout).toMatch(part);
  },
);

test('a child that a test terminates says nothing', async () => {
  const code = `import multiprocessing, time
def test_it():
    child = multiprocessing.get_context("fork").Process(target=time.sleep, args=[60])
    child.start(); time.sleep(0.5); child.terminate(); child.join()
    assert child.exitcode == -15`;
  const { exitCode, stdout } = await verdict(code);
  expect([exitCode, stdout.includes('terminated')]).toEqual([0, false]);
});

// Writes as syrupy does: by a rename, and when the session ends.
const SNAPSHOTTING = {
  'it_test.py': 'def test_it(): open(__file__ + ".out", "w").close()',
  '__snapshots__/old.ambr': 'old',
  '__snapshots__/unused.ambr': 'unused',
  'conftest.py': `import os, pathlib
def pytest_addoption(parser): parser.addoption("--snapshot-update", action="store_true")
def pytest_sessionfinish():
    directory = pathlib.Path(__file__).with_name("__snapshots__")
    for name in ["old.ambr", "new.ambr", *os.environ.get("MORE", "").split()]:
        (directory / "scratch").write_text("updated")
        (directory / "scratch").replace(directory / name)
    (directory / "unused.ambr").unlink(missing_ok=True)`,
};
const snapshotsIn = (path) =>
  Object.fromEntries(
    pathsUnder(`${path}/__snapshots__`).map((file) => [
      file.split('/').at(-1),
      readFileSync(file, 'utf8'),
    ]),
  );

test('snapshots reach the workspace under bazel run, and never under bazel test', async () => {
  const { label, path } = declare(SNAPSHOTTING);
  await bazel('test', label);
  expect(snapshotsIn(path)).toEqual({ 'old.ambr': 'old', 'unused.ambr': 'unused' });
  await bazel('run', label, '--', '--snapshot-update');
  expect(snapshotsIn(path)).toEqual({ 'new.ambr': 'updated', 'old.ambr': 'updated' });
  expect(existsSync(`${path}/it_test.py.out`)).toBe(false);
});

test('a snapshot that the test could not see is not overwritten', async () => {
  const files = { ...SNAPSHOTTING, '__snapshots__/undeclared.ambr': 'precious' };
  const { label, path } = declare(files, 'env = {"MORE": "undeclared.ambr"}');
  const { exitCode, stdout } = await attempt('run', label);
  expect([exitCode, snapshotsIn(path)['undeclared.ambr']]).toEqual([1, 'precious']);
  expect(stdout).toContain("it is not in the test's data");
});

test.for([
  ['while it compiles', '*compile_pack.py*', 'while it compiled'],
  ['while it is chosen', '*source_hash*', 'was killed'],
])(
  'a Python that is killed %s fails the build, and leaves nothing to cache',
  async ([, pattern, message]) => {
    const name = `killed${count++}`;
    const script = `#!/bin/sh\ncase "$*" in ${pattern}) kill -KILL $$ ;; esac\nexec python3 "$@"\n`;
    write(`${workspace}/${name}/python`, script, 0o755);
    write(
      `${workspace}/${name}/BUILD.bazel`,
      `load("@rules_python//python:defs.bzl", "py_runtime", "py_runtime_pair")
py_runtime(name = "runtime", interpreter = "python", python_version = "PY3")
py_runtime_pair(name = "pair", py3_runtime = ":runtime")
toolchain(name = "toolchain", toolchain = ":pair", toolchain_type = "@rules_python//python:toolchain_type")`,
    );
    const toolchains = `--extra_toolchains=//${name}:toolchain,@pylaunch//:toolchain`;
    const { exitCode, stderr } = await attempt('build', toolchains, '//namespaces:all');
    expect(exitCode).toBe(1);
    expect(stderr).toMatch(new RegExp(`^pylaunch: error: .*${message}.*\\nhint: build again`, 'm'));
  },
);
