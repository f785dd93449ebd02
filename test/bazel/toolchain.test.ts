import { cpSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { write } from '../support/app.js';
import { useExample } from '../support/bazel.js';

const { directory, workspace, attempt, bazel, withModule, module } = useExample();

const RULES = `
_PYTHON = "@rules_python//python:toolchain_type"

def _report_impl(ctx):
    toolchain = ctx.toolchains[_PYTHON]
    kind = "none" if toolchain == None else "ours" if getattr(toolchain, "pylaunch", None) == True else "theirs"
    return [config_common.FeatureFlagInfo(value = kind)]

report = rule(_report_impl, toolchains = [config_common.toolchain_type(_PYTHON, mandatory = False)])
unset_runtime = rule(lambda ctx: [platform_common.ToolchainInfo(py3_runtime = None)])
absent_runtime = rule(lambda ctx: [platform_common.ToolchainInfo()])
`;

const BUILD = `
load(":rules.bzl", "absent_runtime", "report", "unset_runtime")

report(name = "report")
unset_runtime(name = "unset_runtime")
absent_runtime(name = "absent_runtime")
[platform(name = os, constraint_values = ["@platforms//os:" + os, "@platforms//cpu:x86_64"]) for os in ["macos", "windows"]]
[
    toolchain(name = kind, toolchain = kind + "_runtime", toolchain_type = "@rules_python//python:toolchain_type")
    for kind in ["unset", "absent"]
]
`;

const NO_DEFAULT = `--override_module=rules_python=${directory}/rules_python`;

beforeAll(async () => {
  write(`${workspace}/resolution/rules.bzl`, RULES);
  write(`${workspace}/resolution/BUILD.bazel`, BUILD);
  // rules_python registers a toolchain for every platform, so NO_DEFAULT is a copy that does not.
  const found = await bazel('query', '--output=location', '@rules_python//python:toolchain_type');
  const source = resolve(found.split(':')[0], '../..');
  cpSync(source, `${directory}/rules_python`, { recursive: true, dereference: true });
  const text = readFileSync(`${source}/MODULE.bazel`, 'utf8');
  write(
    `${directory}/rules_python/MODULE.bazel`,
    text.replace(/^register_toolchains\(.*\)$/gm, ''),
  );
});

/** What a rule whose Python toolchain is optional gets. */
function resolved(...flags) {
  const expression = '--starlark:expr=providers(target)["FeatureFlagInfo"].value';
  return bazel('cquery', '//resolution:report', '--output=starlark', expression, ...flags);
}

test.for([
  ['ours', 'on this machine', []],
  ['ours', 'for macOS', ['--platforms=//resolution:macos', '--config=platform']],
  ['ours', 'when one other toolchain matches', [NO_DEFAULT, '--config=platform']],
  ['theirs', 'for Windows', ['--platforms=//resolution:windows', '--config=platform']],
  ['theirs', 'when pylaunch is off', ['--@pylaunch//bazel:enabled=false']],
  ['none', 'when no other toolchain matches', [NO_DEFAULT]],
])('the Python toolchain is %s %s', async ([kind, , flags]) => {
  expect(await resolved(...flags)).toBe(kind);
});

test.for(['unset', 'absent'])('a toolchain whose py3_runtime is %s is left alone', async (kind) => {
  await withModule(`${module}register_toolchains("//resolution:${kind}")\n`, async () => {
    expect(await resolved()).toBe('theirs');
  });
});

test('with no Python toolchain, a binary fails with the error that Bazel gives anyway', async () => {
  const { stderr } = await attempt('build', '--nobuild', NO_DEFAULT, '//app:hello');
  expect(stderr).toMatch(/target \/\/app:hello .*No matching toolchains found/);
});

test.for([
  ['while it compiles', '*compile_pack.py*', 'while it compiled'],
  ['while it is chosen', '*source_hash*', 'was killed'],
])(
  'a Python that is killed %s fails the build, and leaves nothing to cache',
  async ([when, pattern, message]) => {
    const name = `killed_${when.split(' ').at(-1)}`;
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
