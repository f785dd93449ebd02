import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { write } from '../support/app.js';
import { useExample } from '../support/bazel.js';

const { directory, workspace, attempt, bazel } = useExample();

// The command starts Bazel itself, which has to find the same server.
beforeAll(() =>
  appendFileSync(`${workspace}/.bazelrc`, `startup --output_user_root=${directory}/output\n`),
);

function pylaunch(args, { cwd = workspace, flags = [] } = {}) {
  const env = { PYLAUNCH_CACHE: `${directory}/cache` };
  return execa('bazel', ['run', ...flags, '@pylaunch', '--', ...args], { cwd, env, reject: false });
}

test.for([[[]], [['--noenable_runfiles']]])(
  'with %j, labels and paths are taken from where the user stands',
  async ([flags]) => {
    const options = { cwd: `${workspace}/app`, flags };
    const explained = await pylaunch(['explain', ':hello', '--import', 'app.greeting'], options);
    expect(explained.stdout, explained.stderr).toContain('app/greeting.py');
    await pylaunch(['stub', '--main', '_main/a.py', '-o', `stub ${flags.length}`], options);
    expect(existsSync(`${workspace}/app/stub ${flags.length}`)).toBe(true);
  },
);

test('messages suggest the command as this user has it', async () => {
  const { exitCode, stderr } = await pylaunch(['explain']);
  expect(exitCode).toBe(2);
  expect(stderr).toContain('hint: bazel run @pylaunch -- explain <binary>');
});

test('the build warns of a wheel for another CPU, and check finds it by a pattern', async () => {
  const info = `${workspace}/misfit/site-packages/fast-1.0.dist-info`;
  write(`${info}/METADATA`, 'Name: fast\nVersion: 1.0\n');
  write(`${info}/WHEEL`, 'Tag: py3-none-manylinux2014_s390x\n');
  write(`${workspace}/misfit/tool.py`, '');
  write(
    `${workspace}/misfit/BUILD.bazel`,
    `load("@pylaunch//bazel:defs.bzl", "py_binary")
load("@rules_python//python:defs.bzl", "py_library")
py_library(name = "fast", data = glob(["site-packages/**"]), imports = ["site-packages"])
py_binary(name = "tool", srcs = ["tool.py"], deps = [":fast"])
py_binary(name = "sound", srcs = ["tool.py"], main = "tool.py")`,
  );
  const { stderr } = await attempt('build', '//misfit:tool');
  expect(stderr).toMatch(
    /warning: \/\/misfit:tool: the wheel fast 1.0 is tagged .*s390x.*target_platforms/,
  );
  const { stdout, exitCode } = await pylaunch(['check', '//misfit/...', '--json']);
  const kinds = JSON.parse(stdout).targets.map(({ findings }) => findings.map(({ kind }) => kind));
  expect([exitCode, kinds.sort()]).toEqual([1, [[], ['platform']]]);
});

test('a pattern gives one venv, for the binaries and tests that it matches', async () => {
  write(
    `${workspace}/app/more/BUILD.bazel`,
    `load("@rules_python//python:defs.bzl", "py_binary")
genrule(name = "broken", outs = ["broken.py"], cmd = "false")
py_binary(name = "by_hand", srcs = ["broken.py"], main = "broken.py", tags = ["manual"])
py_binary(name = "elsewhere", srcs = ["broken.py"], main = "broken.py", target_compatible_with = ["@platforms//:incompatible"])
genrule(name = "generate", outs = ["made.py"], cmd = "echo V = 1 >$@")
py_binary(name = "made", srcs = ["made.py"])`,
  );
  const args = ['venv', 'app/...', '//namespaces:namespaces_test', '.venv', '--json'];
  const { stdout, stderr } = await pylaunch(args);
  expect(stdout, stderr).not.toBe('');
  const { python, targets } = JSON.parse(stdout);
  expect(targets).toEqual([
    '//app/more:made',
    '//app:as_python_test',
    '//app:hello',
    '//app:hello_test',
    '//namespaces:namespaces_test',
  ]);
  const code = 'import app.greeting, app.more.made, cloud.auth; print(app.greeting.__file__)';
  expect((await execa(python, ['-c', code])).stdout).toBe(`${workspace}/app/greeting.py`);
  expect((await pylaunch(['venv', '//toolchain/...', '.venv'])).stderr).toContain('no py_binary');
});

test('a venv has what only type checkers read', async () => {
  write(
    `${workspace}/typed/rules.bzl`,
    `load("@rules_python//python:defs.bzl", "PyInfo")
typed_library = rule(
    lambda ctx: [PyInfo(transitive_sources = depset(ctx.files.srcs)), DefaultInfo(runfiles = ctx.runfiles(ctx.files.srcs))],
    attrs = {name: attr.label_list(allow_files = True) for name in ["srcs", "pyi_srcs", "pyi_deps"]},
)`,
  );
  write(
    `${workspace}/typed/BUILD.bazel`,
    `load("@pylaunch//bazel:defs.bzl", "py_binary")
load("@rules_python//python:defs.bzl", "py_library")
load(":rules.bzl", "typed_library")
genrule(name = "generate", outs = ["message.py", "message.pyi", "tool.py"], cmd = "touch $(OUTS)")
py_library(name = "stubs", data = glob(["site-packages/**"]), imports = ["site-packages"])
typed_library(name = "message", srcs = ["message.py"], pyi_srcs = ["message.pyi"], pyi_deps = [":stubs"])
py_binary(name = "tool", srcs = ["tool.py"], deps = [":message"])`,
  );
  write(`${workspace}/typed/site-packages/yaml-stubs/__init__.pyi`, '');
  const { stdout, stderr } = await pylaunch(['venv', '//typed:tool', '.typed', '--json']);
  expect(stdout, stderr).not.toBe('');
  const code = `import os, sys
for path in ("typed/message.pyi", "yaml-stubs/__init__.pyi"): print(any(os.path.exists(f"{root}/{path}") for root in sys.path))`;
  expect((await execa(JSON.parse(stdout).python, ['-c', code])).stdout).toBe('True\nTrue');
});

test("the layers of a label have the binary's args", async () => {
  write(`${workspace}/served/serve.py`, '');
  write(
    `${workspace}/served/BUILD.bazel`,
    `load("@pylaunch//bazel:defs.bzl", "py_binary")
py_binary(name = "serve", srcs = ["serve.py"], args = ["--port 80"])`,
  );
  const { stderr } = await pylaunch(['layers', '//served:serve', '-o', `${directory}/layers`]);
  expect(readFileSync(`${directory}/layers/cmd`, 'utf8'), stderr).toBe('--port\n80\n');
});

test('generated code reaches the commands although a warm cache would leave it out', async () => {
  write(`${workspace}/cached/tool.py`, 'from cached import made; print(made.V)');
  write(
    `${workspace}/cached/BUILD.bazel`,
    `load("@pylaunch//bazel:defs.bzl", "py_binary")
genrule(name = "generate", outs = ["made.py"], cmd = "echo V = 7 >$@")
py_binary(name = "tool", srcs = ["tool.py"], data = ["made.py"])`,
  );
  const flags = `--config=platform --disk_cache=${directory}/disk --remote_download_minimal`;
  appendFileSync(`${workspace}/.bazelrc`, `build ${flags}\n`);
  await bazel('build', '//cached:tool');
  await bazel('clean');
  await bazel('build', '//cached:tool');
  expect(existsSync(`${workspace}/bazel-bin/cached/made.py`)).toBe(false);
  await pylaunch(['venv', '//cached:tool', '.cached']);
  await pylaunch(['pack', '//cached:tool', '-o', 'cached.pyz']);
  const options = { cwd: workspace, env: { PYLAUNCH_CACHE: `${directory}/cache` } };
  expect((await execa('.cached/bin/python', ['cached/tool.py'], options)).stdout).toBe('7');
  expect((await execa('./cached.pyz', options)).stdout).toBe('7');
});
