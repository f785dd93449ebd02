import { expect } from 'vitest';
import { pytestPackages } from '../support/machine.js';
import { PytestTarget, test } from '../support/pytest.js';

const PASSING = 'def test_one(): pass\ndef test_two(): pass\n';
const EXIT = 'pytest.exit("enough", returncode=0)';
const IN_WORKER = 'os.environ.get("PYTEST_XDIST_WORKER")';
const FORCE_ZERO = 'def pytest_sessionfinish(session): session.exitstatus = 0';

const FALSE_PASSES = [
  ['a hook exits while pytest is configured', `def pytest_configure(): ${EXIT}`, []],
  ['a hook exits when the session starts', `def pytest_sessionstart(): ${EXIT}`, []],
  ['a hook exits during collection', `def pytest_itemcollected(): ${EXIT}`, []],
  ['a hook exits after the first test', `def pytest_runtest_logfinish(): ${EXIT}`, []],
  ['a hook takes over the loop and runs nothing', 'def pytest_runtestloop(): return True', []],
  ['a hook takes over the whole command', 'def pytest_cmdline_main(): return 0', []],
  [
    'a hook passes over one test',
    'def pytest_runtest_protocol(item): return item.name == "test_two" or None',
    [],
  ],
  ['a hook hides a failure', `def pytest_runtest_call(): assert False\n${FORCE_ZERO}`, []],
  ['pytest only collects', '', ['--collect-only']],
  ['pytest only prints its version', '', ['--version']],
  ['all workers crash during collection', 'def pytest_itemcollected(): os._exit(1)', ['-n2']],
  ['all workers exit during collection', `def pytest_itemcollected(): ${EXIT}`, ['-n2']],
  [
    'one worker crashes during collection',
    `def pytest_itemcollected():\n    if ${IN_WORKER} == "gw0": os._exit(1)\n${FORCE_ZERO}`,
    ['-n2'],
  ],
];

for (const age of ['newest', 'older']) {
  test.for(FALSE_PASSES)(
    `a pytest_test fails if %s (${age} pytest)`,
    async ([, hook, args], { directory, skip }) => {
      const target = new PytestTarget(directory, pytestPackages({ skip }, age));
      target.with({ 'a_test.py': PASSING, 'conftest.py': `import os, pytest\n${hook}\n` });
      const { exitCode, output } = await target.test(args);
      expect(exitCode, output).not.toBe(0);
      expect(output).toMatch(/pylaunch: error: the test has not passed|crashed|Interrupted/m);
    },
  );

  test.for([[[]], [['-n2']], [['-n2', '--dist=loadgroup']], [['-n2', '--dist=each']]])(
    `tests that pass, skip or are expected to fail pass with %j (${age} pytest)`,
    async ([args], { directory, skip }) => {
      const target = new PytestTarget(directory, pytestPackages({ skip }, age));
      const code = `import pytest, unittest
@pytest.mark.xdist_group("one")
def test_passes(): pass
@pytest.mark.skip
def test_skipped(): pass
@pytest.mark.xfail
def test_expected(): assert False
@pytest.mark.xfail(run=False)
def test_not_run(): pass
class Old(unittest.TestCase):
    def test_skips(self): self.skipTest("no")`;
      const { exitCode, output } = await target.with({ 'a_test.py': code }).test(args);
      expect(exitCode, output).toBe(0);
    },
  );
}

test('the error of a pytest_test names a test that did not run', async ({ target }) => {
  const hook = 'def pytest_runtest_protocol(item): return item.name == "test_two" or None';
  const { output } = await target.with({ 'a_test.py': PASSING, 'conftest.py': hook }).test();
  expect(output).toContain('1 of 2 tests did not run, such as a_test.py::test_two');
});

test.for(['--collect-only', '--fixtures', '--help', '--version'])(
  'bazel run of a pytest_test with %s succeeds',
  async (option, { target }) => {
    expect((await target.with({ 'a_test.py': PASSING }).run([option])).exitCode).toBe(0);
  },
);

test.for([[[]], [['-n1']]])('a file with no tests fails, with %j', async ([args], { target }) => {
  expect((await target.with({ 'a_test.py': '' }).test(args)).exitCode).toBe(5);
});
