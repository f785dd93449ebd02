import { execa } from 'execa';
import { expect, test } from 'vitest';
import { write } from '../support/app.js';
import { useRules } from './rules/workspace.js';

const BUILD = `load("@pylaunch//bazel:defs.bzl", "py_binary", "pylaunch_zip")
py_binary(name = "tool", srcs = ["//rules:check.py"], main = "//rules:check.py", deps = ["//rules/wheels:own", "//rules/wheels:vendored"])
pylaunch_zip(name = "plain", binary = ":tool")
pylaunch_zip(name = "compiled", binary = ":tool", compile = True)
`;

const CODE = `print(compiles("vendored"), compiles("mine"), end=" ")
print(os.path.exists(sys.modules["vendored"].__path__[0] + "/templates/__init__.py"))`;

const { folder, workspace, bazel } = useRules();

test("pylaunch_zip is exact and carries the wheels' bytecode; compile adds the rest", async () => {
  write(`${workspace}/rules/zipped/BUILD.bazel`, BUILD);
  await bazel('build', '//rules/zipped:plain', '//rules/zipped:compiled');
  const run = async (name) => {
    const env = { CODE, PYLAUNCH_CACHE: `${folder}/cache`, PYLAUNCH_NODE: '/absent' };
    return (await execa(`${workspace}/bazel-bin/rules/zipped/${name}.pyz`, { env })).stdout;
  };
  expect(await run('plain')).toBe('False True False');
  expect(await run('compiled')).toBe('False False False');
});
