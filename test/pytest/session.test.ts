import { existsSync, readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { write } from '../support/app.js';
import { test } from '../support/pytest.js';

const TWO_FILES = {
  'pkg/a_test.py': 'def test_a(): open("ran", "a").write("a"); print("ran-a-")',
  'pkg/b_test.py': 'def test_b(): print("ran-b-")',
  'pkg/conftest.py': 'def pytest_addoption(parser): parser.addoption("--subject")',
};

test.for([
  [
    ['--subject', 'pkg/a_test.py'],
    ['a', 'b'],
  ],
  [
    ['-o', 'cache_dir=x', '--ignore-glob', 'pkg/a_test.py::none'],
    ['a', 'b'],
  ],
  [['--deselect', 'pkg/a_test.py'], ['b']],
  [['pkg/a_test.py'], ['a']],
  [['--subject', 'pkg/a_test.py', 'pkg/b_test.py::test_b'], ['b']],
])('a pytest_test with the arguments %j runs %j', async ([args, ran], { target }) => {
  expect(await target.with(TWO_FILES).test(args)).toMatchObject({ exitCode: 0, ran });
});

test("xdist's workers run only the test that the arguments name", async ({ target }) => {
  const { output } = await target.with(TWO_FILES).test(['-n1', 'pkg/b_test.py']);
  expect([/ 1 passed/.test(output), existsSync(`${target.repository}/ran`)]).toEqual([true, false]);
});

test.for([
  [{}, 'default'],
  [{ 'pyproject.toml': '[tool.ruff]' }, 'default'],
  [{ 'pkg/tox.ini': '[tox]', 'setup.cfg': '[flake8]' }, 'default'],
  [{ 'pkg/tox.ini': '[tox]', 'pytest.ini': '[pytest]\npython_functions = own_*' }, 'own'],
  [{ 'pyproject.toml': '[tool.pytest.ini_options]\npython_functions = "own_*"' }, 'own'],
])(
  'pytest reads no configuration above the runfiles, given %j',
  async ([files, wanted], { target }) => {
    write(`${target.root}/pytest.ini`, '[pytest]\npython_functions = outer_*');
    const code =
      'def test_it(): print("ran-default-")\ndef own_it(): print("ran-own-")\ndef outer_it(): print("ran-outer-")';
    expect((await target.with({ 'pkg/a_test.py': code, ...files }).test()).ran).toEqual([wanted]);
  },
);

test('a malformed configuration file of a pytest_test is reported by name', async ({ target }) => {
  const { exitCode, output } = await target.with({ ...TWO_FILES, 'pyproject.toml': '[' }).test();
  expect([exitCode, output]).toEqual([4, expect.stringContaining('pyproject.toml')]);
  expect(output).not.toContain('Traceback');
});

test('concurrent tests share no parent of tmp_path, and leave nothing behind', async ({
  target,
}) => {
  const code = `def test_it(tmp_path):
    (tmp_path / "locked").mkdir(0o500)
    print("path:", tmp_path)`;
  target.with({ 'a_test.py': code });
  const parents = (await Promise.all([target.test(), target.test()])).map(
    ({ output }) => output.split(`path: ${target.root}/tmp/`)[1].split('/')[0],
  );
  expect(parents[0]).not.toBe(parents[1]);
  expect(readdirSync(`${target.root}/tmp`)).toEqual([]);
});
