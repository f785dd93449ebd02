import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { write } from '../support/app.js';
import { useExample } from '../support/bazel.js';

const { directory, workspace, attempt, bazel } = useExample();
const STOCK = 'Hello, world, from the stock stub';
const PATH = `${directory}/path`;
const NO_NODE = [`--run_under=env PATH=${PATH}`];

const BUILD = `load("@rules_python//python:defs.bzl", "py_binary", "py_test")
py_binary(name = "tool", srcs = ["tool.py"])
genrule(name = "made", tools = [":tool"], outs = ["made.txt"], cmd = "PATH=${PATH} $(execpath :tool) >$@ 2>&1")
py_test(name = "test", srcs = ["tool.py"], main = "tool.py")
`;

beforeAll(() => {
  mkdirSync(PATH);
  for (const name of readdirSync('/usr/bin').filter((each) => !each.startsWith('node')))
    symlinkSync(`/usr/bin/${name}`, `${PATH}/${name}`);
  write(`${workspace}/unmoved/BUILD.bazel`, BUILD);
  write(`${workspace}/unmoved/tool.py`, 'print("ran")\n');
});

test('with no Node, a build tool runs in silence, and a test with one warning', async () => {
  await bazel('test', `--test_env=PATH=${PATH}`, '//unmoved:all');
  expect(readFileSync(`${workspace}/bazel-bin/unmoved/made.txt`, 'utf8')).toBe('ran\n');
  expect(readFileSync(`${workspace}/bazel-testlogs/unmoved/test/test.log`, 'utf8')).toMatch(
    /-\npylaunch: warning: \/\/unmoved:test .* stock stub.*\nran\n$/,
  );
});

test.for([[[]], [['--build_python_zip', '--config=platform']]])(
  "with no Node and %j, a program runs through Bazel's own stub",
  async ([flags]) => {
    expect(await bazel('run', ...NO_NODE, ...flags, '//stock:hello')).toBe(STOCK);
  },
);

test('without_plan decides whatever PATH has, and only for a binary with no plan', async () => {
  const flag = '--@pylaunch//bazel:without_plan';
  expect(await bazel('run', '//stock:hello')).toContain('pylaunch venv');
  expect(await bazel('run', `${flag}=stock`, '//stock:hello')).toBe(STOCK);
  expect(await bazel('run', `${flag}=stock`, '//app:hello')).toContain('pylaunch venv');
  const stderrOf = async (value) =>
    (await attempt('run', ...NO_NODE, `${flag}=${value}`, '//unmoved:tool')).stderr;
  expect(await stderrOf('node')).toContain('cannot find Node');
  expect(await stderrOf('maybe')).toContain('must be one of auto, stock, node: maybe');
});
