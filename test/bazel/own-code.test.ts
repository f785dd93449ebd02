import { existsSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { write } from '../support/app.js';
import { useExample } from '../support/bazel.js';

const { directory, workspace, attempt, bazel } = useExample();
const TESTS_FAILED = 3;
let count = 0;

function declare(build, files = {}) {
  const name = `case${count++}`;
  const rules =
    '"py_binary", "pylaunch_distribution", "pylaunch_zip", "pytest_suite", "pytest_test"';
  write(
    `${workspace}/${name}/BUILD.bazel`,
    `load("@pylaunch//bazel:defs.bzl", ${rules})\n${build}`,
  );
  for (const [path, text] of Object.entries(files)) write(`${workspace}/${name}/${path}`, text);
  return `//${name}`;
}

function runEditable(...args) {
  return execa('bazel', [`--output_user_root=${directory}/output`, 'run', ...args], {
    cwd: workspace,
    env: { PYLAUNCH_EDITABLE: '1', XDG_CACHE_HOME: `${directory}/cache`, TMPDIR: directory },
    reject: false,
  });
}

test("an editable run of the example's service writes into the workspace", async () => {
  expect((await runEditable('//service:manage', '--', 'title')).stdout).toBe('notes 2.0 title');
  expect(existsSync(`${workspace}/service/notes/migrations/title.py`)).toBe(true);
});

test('an editable pytest_test remembers its failures for --lf', async () => {
  const code = 'def test_right(): pass\ndef test_wrong(): assert False\n';
  const build = 'pytest_test(name = "t", srcs = ["t.py"], deps = ["@host_pytest"])';
  const label = `${declare(build, { 't.py': code })}:t`;
  expect((await runEditable(label)).stdout).toContain('1 failed, 1 passed');
  expect((await runEditable(label, '--', '--lf')).stdout).toContain('1 failed, 1 deselected');
});

test('bazel test refuses an editable run', async () => {
  const result = await attempt('test', '--test_env=PYLAUNCH_EDITABLE=1', '//app:hello_test');
  expect([result.exitCode, result.stdout]).toEqual([
    TESTS_FAILED,
    expect.stringMatching('refuses'),
  ]);
});

test('a zip app has the metadata of its own code', async () => {
  const build = `pylaunch_distribution(name = "d", distribution = "Acme.Core", version = "1!2.0-rc1")
py_binary(name = "main", srcs = ["main.py"], deps = [":d"])
pylaunch_zip(name = "app", binary = ":main")`;
  const code = 'import importlib.metadata as m; print(m.version("acme-core"))';
  expect(await bazel('run', `${declare(build, { 'main.py': code })}:app`)).toBe('1!2.0-rc1');
});

test.for([
  ['distribution = "a b", version = "1"', 'distribution takes letters'],
  ['distribution = "a", version = "latest"', 'version must follow PEP 440'],
  ['distribution = "a", version = "1\\nName: b"', 'version must follow PEP 440'],
  ['distribution = "a", version = "1", entry_points = {"g": {"n": "a b"}}', '"module:attribute"'],
  ['distribution = "a", version = "1", entry_points = {"g": ["n = a:b"]}', 'must be a dict'],
])('pylaunch_distribution refuses %s', async ([attributes, words]) => {
  const label = `${declare(`pylaunch_distribution(name = "d", ${attributes})`)}:d`;
  const { exitCode, stderr } = await attempt('build', label);
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining(words)]);
});

test.for(['version = "2"', 'version = "1", entry_points = {"g": {"n": "a:b"}}'])(
  'a second target for one distribution, with %s, is a conflict',
  async (attributes) => {
    const build = `pylaunch_distribution(name = "one", distribution = "a-b", version = "1")
pylaunch_distribution(name = "other", distribution = "a_b", ${attributes})
py_binary(name = "main", srcs = ["main.py"], deps = [":one", ":other"])`;
    const { stderr } = await attempt('build', `${declare(build, { 'main.py': '' })}:main`);
    expect(stderr).toMatch(/several versions of a-b: 1 from \S+:one wins over \d from \S+:other/);
  },
);

test('a filter that matches one file of a suite passes, and skips the others', async () => {
  await bazel('test', '--test_filter=test_version', '//service:tests');
  const skipped = (name) =>
    readFileSync(`${workspace}/bazel-testlogs/service/tests_${name}/test.xml`).includes('<skipped');
  expect([skipped('test_metadata'), skipped('test_command')]).toEqual([false, true]);
});

test('a suite gives each test the conftest.py files above it', async () => {
  const fixture = (name) => `import pytest\n@pytest.fixture\ndef ${name}(): pass\n`;
  const files = {
    'conftest.py': fixture('outer'),
    'unit/conftest.py': fixture('inner'),
    'unit/test_it.py': 'def test_it(outer, inner): pass',
  };
  const build = 'pytest_suite(name = "s", srcs = ["unit/test_it.py"], deps = ["@host_pytest"])';
  expect(await bazel('test', `${declare(build, files)}:s`)).toMatch(/:s_unit.test_it +PASSED/);
});

test('the build warns of a conftest.py that a pytest_test lacks', async () => {
  const build = 'pytest_test(name = "t", srcs = ["t.py"], deps = ["@host_pytest"])';
  const label = `${declare(build, { 't.py': '', 'conftest.py': '' })}:t`;
  expect((await attempt('build', label)).stderr).toMatch(/pytest will not see \S+conftest.py/);
});
