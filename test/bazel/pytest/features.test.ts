import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { pathsUnder, write } from '../../support/app.js';
import { coverageFlags, useExample } from '../../support/bazel.js';

const { workspace, attempt, bazel } = useExample();
const TESTS_FAILED = 3;

const FILES = {
  'BUILD.bazel': `load("@pylaunch//bazel:defs.bzl", "pytest_test")
DEPS = ["@host_pytest"]
pytest_test(name = "sums", srcs = select({"//conditions:default": ["sums.py", "more.py", "conftest.py"]}), data = ["test_data.py"], deps = DEPS)
pytest_test(name = "shards", srcs = ["sums.py"], args = ["-k", "'not wrong'"], shard_count = 4, shard_by = "case", deps = DEPS)
pytest_test(name = "empty", srcs = ["empty.py"], deps = DEPS)
pytest_test(name = "empty_shards", srcs = ["empty.py"], shard_count = 2, deps = DEPS)
pytest_test(name = "alone", srcs = ["sums.py"], launch = {"isolated": True})
pytest_test(name = "sub/configured", srcs = ["configured.py"], main = "configured.py", data = ["pytest.ini"], launch = {"env": {"A": "b"}}, deps = DEPS)
`,
  'sums.py': `import pytest
def test_wrong(): assert 1 + 1 == 3
class TestSums:
    @pytest.mark.parametrize("number", [1, 1.5])
    def test_right(self, number): assert number + number == 2 * number
def test_right(): pass
`,
  'more.py': `import pytest
def test_more(answer): assert answer == 42
@pytest.mark.parametrize("text", ["a b", "x=1 or y"])
def test_text(text): pass
`,
  'conftest.py': 'import pytest\n@pytest.fixture\ndef answer(): return 42\n',
  'test_data.py': 'def test_data(): assert False\n',
  'empty.py': '',
  'configured.py': 'import os\ndef check_it(): assert os.environ["A"] == "b"\n',
  'pytest.ini':
    '[pytest]\npython_functions = check_*\naddopts = --strict-config -p no:cacheprovider\n',
  // No target declares these two.
  '../conftest.py': 'raise SystemExit("an undeclared conftest.py")\n',
  '../pytest.ini': '[pytest]\naddopts = --undeclared\n',
};

beforeAll(() => {
  for (const [name, text] of Object.entries(FILES)) write(`${workspace}/cases/${name}`, text);
});

const read = (path) => readFileSync(`${workspace}/bazel-testlogs/${path}`, 'utf8');
const casesIn = (directory) =>
  [...read(`${directory}/test.xml`).matchAll(/<testcase [^>]*?\bname="(.*?)"/g)]
    .map(([, name]) => name)
    .sort();
const RIGHT = ['test_right', 'test_right[1.5]', 'test_right[1]'];

test('pytest runs the srcs and no other file, and test.xml has each test', async () => {
  expect((await attempt('test', '//cases:sums')).exitCode).toBe(TESTS_FAILED);
  expect(casesIn('cases/sums')).toEqual([
    'test_more',
    ...RIGHT,
    'test_text[a b]',
    'test_text[x=1 or y]',
    'test_wrong',
  ]);
  expect(read('cases/sums/test.xml')).toMatch(
    /<testsuite name="\/\/cases:sums" errors="0" failures="1"/,
  );
  expect(read('cases/sums/test.log')).toContain(
    'FAILED cases/sums.py::test_wrong - assert (1 + 1) == 3',
  );
});

test.for([
  [['--test_filter=right'], RIGHT],
  [['--test_filter=TestSums.test_right[1.5]'], ['test_right[1.5]']],
  [
    ['--test_filter=right or test_more', '--test_arg=-knot TestSums'],
    ['test_more', 'test_right'],
  ],
  [['--test_arg=cases/sums.py::test_right'], ['test_right']],
  [['--test_filter=cases/sums.py::test_right'], ['test_right']],
  [['--test_filter=sums.py::TestSums'], ['test_right[1.5]', 'test_right[1]']],
  [['--test_filter=/home/me/project/cases/sums.py::test_right'], ['test_right']],
  [['--test_filter=cases/more.py::test_text[a b]'], ['test_text[a b]']],
  [['--test_filter=test_text[x=1 or y]'], ['test_text[x=1 or y]']],
  [['--test_filter=test_text[a b] TestSums.test_right[1]'], ['test_right[1]', 'test_text[a b]']],
  [['--test_filter=cases.more.test_more,cases/sums.py::test_right'], ['test_more', 'test_right']],
  [['--test_filter=(test_more)', '--test_arg=-n2'], ['test_more']],
])('%j chooses the tests', async ([flags, cases]) => {
  await bazel('test', ...flags, '//cases:sums');
  expect(casesIn('cases/sums')).toEqual(cases);
});

test.for([[[]], [['--test_arg=-n2']]])('each test runs in one shard, with %j', async ([flags]) => {
  await bazel('test', '--incompatible_check_sharding_support', ...flags, '//cases:shards');
  const shards = [1, 2, 3, 4].map((number) => casesIn(`cases/shards/shard_${number}_of_4`));
  expect(shards.map((cases) => cases.length).sort()).toEqual([0, 1, 1, 1]);
  expect(shards.flat().sort()).toEqual(RIGHT);
});

test('no test at all is a failure, and so is no pytest', async () => {
  const { stdout } = await attempt(
    'test',
    '//cases:empty',
    '//cases:empty_shards',
    '//cases:alone',
  );
  expect(stdout.match(/^\/\/cases:\w+ +FAILED/gm)).toHaveLength(3);
  expect(read('cases/alone/test.log')).toMatch(
    /dependencies of \/\/cases:alone\nhint: .*@pypi\/\/pytest/,
  );
});

test.for([[[]], [['--noenable_runfiles']]])(
  'outside the sandbox, with %j, only declared files count and the sources stay as they are',
  async ([flags]) => {
    const before = pathsUnder(workspace);
    const targets = ['//cases:sub/configured', '//with_pytest:all'];
    await bazel('test', '--strategy=TestRunner=local', ...flags, ...targets);
    expect(casesIn('cases/sub/configured')).toEqual(['check_it']);
    expect(pathsUnder(workspace)).toEqual(before);
  },
);

test('bazel coverage sees what the tests run, also with xdist', async (context) => {
  await bazel(
    'coverage',
    ...coverageFlags(context),
    '--instrumentation_filter=//app',
    '--test_arg=-n2',
    '//with_pytest:greeting_test',
  );
  expect(read('with_pytest/greeting_test/coverage.dat')).toMatch(
    /^SF:app\/greeting.py\n[^]*^DA:6,1[^]*^DA:7,0/m,
  );
});
