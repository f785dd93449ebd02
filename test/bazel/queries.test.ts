import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { write } from '../support/app.js';
import { isBazel7, useExample } from '../support/bazel.js';

// The deps suit one version only, as those of a hub do. Bazel 7's rules have no such attribute.
const VERSIONED = isBazel7() ? '' : 'python_version = "3.9", deps = select({":old": []})';
const OWN = `srcs = ["tool.py"], launch = {"repo_aliases": True}, ${VERSIONED}`;
const BUILD = `load("@pylaunch//bazel:defs.bzl", "py_binary", "pytest_test")
config_setting(name = "old", flag_values = {"@rules_python//python/config_settings:python_version": "3.9"})
py_binary(name = "tool", ${OWN})
pytest_test(name = "tool_test", ${OWN})`;

const { directory, workspace, bazel } = useExample();

test.for([[[]], [['--@pylaunch//bazel:enabled=false']]])(
  'with %j, each helper of a target with its own Python version can be analysed alone',
  async ([flags]) => {
    write(`${workspace}/versioned/BUILD.bazel`, BUILD);
    write(`${workspace}/versioned/tool.py`, '');
    const rules = (await bazel('query', '//versioned:all')).split('\n');
    expect(rules).toContain('//versioned:tool.pylaunch');
    await bazel('cquery', '--config=platform', ...flags, '//versioned/...');
    await bazel('build', '--config=platform', ...flags, ...rules);
  },
);

test('every package of the module loads', async () => {
  expect(await bazel('query', '@pylaunch//...')).toContain('//bazel/builtin:py_info');
});

test("vendor mode does not store the host's Node", async () => {
  await bazel('vendor', `--vendor_dir=${directory}/vendor`, '--config=platform', '//app:hello');
  expect(readdirSync(`${directory}/vendor`).filter((name) => name.includes('node-'))).toEqual([]);
});
