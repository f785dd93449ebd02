import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { copySource, release } from '../package/source.js';
import { remove, write } from '../support/app.js';
import { useExample } from '../support/bazel.js';
import { PROJECT } from '../support/machine.js';

const VERSION = JSON.parse(readFileSync(`${PROJECT}/package.json`, 'utf8')).version;
const README = readFileSync(`${PROJECT}/README.md`, 'utf8');
const BLOCKS = [...README.matchAll(/^```starlark\n([^]*?)^```/gm)].map((match) => match[1]);
const ADOPTION = BLOCKS.find((block) => block.includes('bazel_dep(name = "pylaunch"'));
const MODULE = `bazel_dep(name = "rules_python", version = "0.22.1")\n${ADOPTION}`;
const BUILDS = BLOCKS.filter((block) => block.includes('load("@pylaunch//'));
const RULES = `load("@pylaunch//bazel:defs.bzl", "py_binary", "pylaunch_layers", "pytest_test")
py_binary(name = "tool", srcs = ["tool.py"], launch = {"lock": "requirements.txt"})
pylaunch_layers(name = "layers", binary = ":tool")
pytest_test(name = "tool_test", srcs = ["tool_test.py"], tags = ["manual"])`;
const PROGRAM = 'import sys\nassert sys.prefix != sys.base_prefix\nprint("in a venv")\n';

const { directory, workspace, attempt, bazel } = useExample();
const served = `${directory}/served`;
let printed;

beforeAll(async () => {
  const source = copySource(`${directory}/source`);
  const { stdout, stderr, exitCode } = await release(source, `file://${served}/`);
  expect(exitCode, stderr).toBe(0);
  printed = stdout;
  cpSync(`${source}/release`, served, { recursive: true });

  // What is left is the served directory and an empty workspace.
  for (const clone of [source, `${directory}/pylaunch`]) remove(clone);
  writePackage(
    'plain',
    `load("@rules_python//python:defs.bzl", "py_binary")
py_binary(name = "tool", srcs = ["tool.py"], visibility = ["//visibility:public"])`,
  );
  writePackage(
    'zip',
    `load("@pylaunch//bazel:defs.bzl", "pylaunch_zip")
pylaunch_zip(name = "app", binary = "//plain:tool")`,
  );
  writePackage('rules', RULES);
  write(`${workspace}/rules/requirements.txt`, 'six==1.17.0\n');
  BUILDS.forEach((block, index) => writePackage(`readme${index}`, block));
});

function writePackage(name, build) {
  write(`${workspace}/${name}/BUILD.bazel`, build);
  for (const [, file] of build.matchAll(/"([\w/]+\.py)"/g))
    write(`${workspace}/${name}/${file}`, PROGRAM);
}

/** Every action has to find the host's Node, since the mirror is empty. */
function configure(module, flags = '') {
  write(`${workspace}/MODULE.bazel`, module);
  write(
    `${workspace}/.bazelrc`,
    `common --noexperimental_repository_disable_download --repository_cache= ${flags}
common --repo_env=PYLAUNCH_NODE_MIRROR=file://${directory}/absent\n`,
  );
}

async function expectEverythingToRun() {
  await bazel('build', '//...');
  const programs = await bazel(
    'query',
    'kind("^py_(binary|test) ", //...) - //rules:tool_test + //zip:app',
  );
  for (const program of programs.split('\n'))
    expect(await bazel('run', program)).toContain('in a venv');
}

const override = () => /^archive_override\([^]*^\)/m.exec(printed)[0];

test("the README's lines work with the registry of a release", async () => {
  configure(MODULE, `--registry=file://${served}/registry`);
  await expectEverythingToRun();
});

test("the README's lines work with the archive_override that a release prints", async () => {
  configure(`${MODULE}\n${override()}\n`);
  await expectEverythingToRun();
});

test('the archive holds what pytest_test, pylaunch_layers and the command need', async () => {
  configure(MODULE, `--registry=file://${served}/registry`);
  await bazel('build', '//rules:layers', '//rules:tool');
  expect(readdirSync(`${workspace}/bazel-bin/rules/layers`)).toContain('99-app.tar');
  const { stdout, stderr } = await attempt('run', '//rules:tool_test', '--', '--version');
  expect(stdout + stderr).toMatch(/^pytest \d|pytest is not among the dependencies/m);

  const pylaunch = (...args) => bazel('run', '@pylaunch', '--', ...args);
  expect(await pylaunch('--version')).toBe(VERSION);
  await pylaunch('pack', 'bazel-bin/rules/tool', '-o', `${directory}/tool.pyz`);
  const env = { PYLAUNCH_CACHE: `${directory}/cache` };
  expect((await execa(`${directory}/tool.pyz`, { env })).stdout).toBe('in a venv');
});

test("the targets of the registry's presubmit build with nothing but a bazel_dep", async () => {
  const entry = `${served}/registry/modules/pylaunch/${VERSION}`;
  const targets = readFileSync(`${entry}/presubmit.yml`, 'utf8').match(/@pylaunch[^']+/g);
  expect(targets).toContain('@pylaunch//:pylaunch');
  configure(
    `bazel_dep(name = "pylaunch", version = "${VERSION}")`,
    `--registry=file://${served}/registry`,
  );
  await bazel('build', ...targets);
});

test('an archive that is not the released one is refused', async () => {
  const other = write(`${directory}/other.tar.gz`, 'other');
  configure(`${MODULE}\n${override().replace(/file:[^"]*/, `file://${other}`)}\n`);
  expect((await attempt('build', '//plain:tool')).stderr).toMatch(/Checksum was .* but wanted/);
});
