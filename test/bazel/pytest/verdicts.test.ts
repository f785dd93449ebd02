// What Bazel reports of a pytest_test has to be what happened.
import { expect, test } from 'vitest';
import { TESTS_FAILED, usePytestPackages } from './packages.js';

const { verdict } = usePytestPackages();

test.for([
  ['os._exit', 'def test_it(): os._exit(0)'],
  ['pytest.exit', 'def test_it(): pytest.exit("enough", returncode=0)'],
  ['an exit handler', 'atexit.register(os._exit, 0)'],
  ['exec', 'def test_it(): os.execv("/bin/true", ["true"])'],
])('a run that %s ends with 0 fails', async ([, code]) => {
  const source = `import atexit, os, pytest\n${code}\ndef test_wrong(): assert False\n`;
  expect((await verdict(source)).exitCode).toBe(TESTS_FAILED);
});

test.for([
  [[], {}, 0],
  [['--test_arg=-n2'], {}, 0],
  [['--test_filter=misspelt'], { 'other_test.py': 'def test_it(): pass' }, TESTS_FAILED],
])('a file that skips itself, with %j and %j, gives %i', async ([flags, files, status]) => {
  const code = 'import pytest\npytest.importorskip("absent")\ndef test_it(): pass\n';
  expect((await verdict(code, { flags, files })).exitCode).toBe(status);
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
