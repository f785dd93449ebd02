import { appendFileSync, cpSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { expectRefusal, pathsUnder, write } from '../support/app.js';
import { coverageFlags } from '../support/bazel.js';
import { digestOf } from '../support/zip.js';
import { DIST, needs } from '../support/machine.js';
import { useRules } from './rules/workspace.js';

const LOCAL = '--@pylaunch//bazel:local_tests';
const UNSANDBOXED = '--strategy=TestRunner=local';
const PLATFORM = '--define=python=platform';
const TESTS_FAILED = 3;
const MODULES = 200;
const { directory, workspace, module, attempt, bazel } = useRules();
const fetched = `${directory}/pylaunch/examples/fetched`;

// As pip.parse writes it: two targets for one wheel, a generated __init__.py, and files left out.
const WHEEL = `load("@rules_python//python:defs.bzl", "py_library")
package(default_visibility = ["//visibility:public"])
genrule(name = "init", outs = ["site-packages/wide/inner/__init__.py"], cmd = "echo BUILT = 1 >$@")
py_library(name = "srcs", imports = ["site-packages"],
    srcs = glob(["site-packages/**/*.py"], exclude = ["**/excluded.py"]) + [":init"],
    data = glob(["site-packages/**", "bin/*"], exclude = ["**/*.py"]))
py_library(name = "pkg", srcs = [":srcs"], deps = [":srcs"])`;

const USER = `import contextlib, importlib.metadata, importlib.util, os, subprocess, sys
runfiles = os.environ["RUNFILES_DIR"]
[repository] = [name for name in os.listdir(runfiles) if name.startswith("fetched")]
for path in (f"{runfiles}/{repository}", f"../{repository}"):
    assert open(path + "/site-packages/wide/inner/data.txt").read() == "first"
assert importlib.metadata.version("wide") == "1.0"
site = f"{runfiles}/{repository}/site-packages"
assert not os.path.exists(site + "/wide/excluded.py")
for directory in (site + "/wide/inner", importlib.metadata.distribution("wide").locate_file("wide-1.0.dist-info")):
    with contextlib.suppress(OSError):
        open(f"{directory}/added", "w").close()
compiled = []
sys.addaudithook(lambda event, args: event == "compile" and compiled.append(str(args[1])))
import mine, single, wide.m0, wide.inner.deep
assert (wide.TOP, wide.inner.BUILT) == (1, 1) and wide.m0.__file__ not in compiled
assert not importlib.util.find_spec("wide.excluded") and not importlib.util.find_spec("far")
assert sum(name.endswith(".py") for _, _, names in os.walk(wide.__path__[0]) for name in names) == ${MODULES + 3}
open(wide.__path__[0] + "/table.out", "w").close()
assert subprocess.check_output(["wide-tool"]) == b"tool\\n"
subprocess.run([sys.executable, "-c", "import wide.m1"], env={}, check=True)
`;

const PROGRAM = 'srcs = ["user.py"], main = "user.py"';
const BUILD = `load("@pylaunch//bazel:defs.bzl", "py_binary", "py_test", "pylaunch_layers", "pylaunch_zip")
load("@rules_python//python:defs.bzl", "py_library")
load(":labels.bzl", "LIB")
py_library(name = "lib", deps = ["@fetched//:pkg", "//rules/wheels:own"])
config_setting(name = "never", define_values = {"never": "1"})
py_test(name = "user", deps = [":lib"], ${PROGRAM})
py_test(name = "sum", deps = [":lib"] + select({":never": ["@far//:pkg"], "//conditions:default": []}), ${PROGRAM})
py_test(name = "wrapped", deps = select({"//conditions:default": [LIB]}), ${PROGRAM})
py_test(name = "branch", deps = select({":never": [], "//conditions:default": [":lib"]}), ${PROGRAM})
py_test(name = "located", deps = [":lib", "//rules/wheels:own"], args = ["$(rootpaths //rules/wheels:own)"], ${PROGRAM})
py_test(name = "derived", deps = [":user"], ${PROGRAM})
py_test(name = "unmatched", deps = select({":never": []}, no_match_error = "own words"), tags = ["manual"], ${PROGRAM})
py_binary(name = "tool", deps = [":lib"], ${PROGRAM})
pylaunch_zip(name = "app", binary = ":tool")
pylaunch_zip(name = "test_app", binary = ":user", testonly = True)
pylaunch_layers(name = "layers", binary = ":tool", python = "/usr/bin/python3.11")`;

beforeAll(() => {
  const files = {
    'MODULE.bazel':
      'module(name = "fetched")\nbazel_dep(name = "rules_python", version = "0.22.1")',
    'BUILD.bazel': WHEEL,
    'bin/wide-tool': '#!python\nprint("tool")',
    'site-packages/wide-1.0.dist-info/METADATA': 'Name: wide\nVersion: 1.0',
    'site-packages/single.py': '',
    'site-packages/wide/__init__.py': 'TOP = 1',
    'site-packages/wide/excluded.py': '',
    'site-packages/wide/inner/deep.py': '',
    'site-packages/wide/inner/data.txt': 'first',
  };
  for (const [path, text] of Object.entries(files)) write(`${fetched}/${path}`, text);
  for (let at = 0; at < MODULES; at++) write(`${fetched}/site-packages/wide/m${at}.py`, '');
  const override = 'local_path_override(module_name = "fetched", path = "../fetched")';
  write(`${workspace}/MODULE.bazel`, `${module}bazel_dep(name = "fetched")\n${override}\n`);
  write(`${workspace}/local/BUILD.bazel`, BUILD);
  write(`${workspace}/local/labels.bzl`, 'LIB = Label(":lib")');
  write(`${workspace}/local/user.py`, USER);
});

const output = (name) => `${workspace}/bazel-bin/local/${name}`;
const logOf = (name) => readFileSync(`${workspace}/bazel-testlogs/local/${name}/test.log`, 'utf8');
const runfilesOf = (name) =>
  readFileSync(output(`${name}.runfiles_manifest`), 'utf8').match(/^\S+/gm);
const modulesOf = (name) =>
  runfilesOf(name).filter((runfilesPath) => /^fetched.*\/m\d+\.py$/.test(runfilesPath));

test.for([
  ['with no flag', []],
  ['in a sandbox', [LOCAL]],
  ['with no sandbox', [LOCAL, UNSANDBOXED]],
  ['with an in-build runtime', [LOCAL, '--config=in_build']],
  ['after the flag is taken off again', [UNSANDBOXED]],
])('the tests pass %s, and the repository stays as it is', async ([, flags]) => {
  const before = pathsUnder(fetched);
  const stdout = await bazel('test', '--build_tests_only', ...flags, '//local:all');
  expect(stdout.match(/ PASSED in /g)).toHaveLength(6);
  expect(pathsUnder(fetched)).toEqual(before);
  expect(readFileSync(`${fetched}/site-packages/wide/__init__.py`, 'utf8')).toBe('TOP = 1');
  for (const name of ['user', 'sum', 'wrapped', 'located'])
    expect(modulesOf(name), name).toHaveLength(flags.includes(LOCAL) ? 0 : MODULES);
});

test('every check of the rules passes with the flag too', async () => {
  await bazel('test', LOCAL, '//rules/checks:all', '//with_pytest:all');
});

test('a change to any file of a wheel runs the test again', async () => {
  await bazel('test', LOCAL, '//local:user');
  const data = `${fetched}/site-packages/wide/inner/data.txt`;
  write(data, 'other');
  const { exitCode } = await attempt('test', LOCAL, '//local:user');
  write(data, 'first');
  expect(exitCode).toBe(TESTS_FAILED);
});

test('binaries, zip apps and layers are the same with the flag', async () => {
  const sums = async (...flags) => {
    const targets = ['tool', 'app', 'test_app', 'layers'].map((name) => `//local:${name}`);
    await bazel('build', ...flags, ...targets);
    const files = await bazel('cquery', ...flags, '--output=files', targets.slice(1).join('+'));
    const digests = files
      .split('\n')
      .map((file) => `${digestOf(`${workspace}/${file}`)} ${file.split('/').at(-1)}`);
    return [runfilesOf('tool'), digests.sort()];
  };
  expect(await sums(LOCAL, PLATFORM)).toEqual(await sums(PLATFORM));
  // Another configuration would build the binary and compile its wheels a second time.
  expect(await bazel('cquery', LOCAL, '--output=files', '//local:app')).not.toContain('-ST-');
});

test('with the flag off, a test has the deps that were written', async () => {
  const labels = await bazel('cquery', 'labels(deps, //local:sum)');
  expect(labels.match(/^\S+/gm)).toEqual(['//local:lib']);
  expect((await attempt('build', '//local:unmatched')).stderr).toContain('own words');
});

test('a plan is asked for without the names of the files of wheels', async () => {
  const text = await bazel('aquery', '--include_param_files', '//local:tool.pylaunch');
  expect(text).toContain('file=rules/wheels/own/mine.py');
  expect(text).not.toContain('wide/m0.py');
});

test('coverage sees first-party lines', async (context) => {
  const filter = '--instrumentation_filter=//rules/wheels:own';
  await bazel('coverage', LOCAL, ...coverageFlags(context), filter, '//local:user');
  const report = readFileSync(`${workspace}/bazel-testlogs/local/user/coverage.dat`, 'utf8');
  expect(report).toMatch(/^SF:rules\/wheels\/own\/mine.py\nDA:1,1/m);
});

test.for([[[]], [['--config=in_build']]])(
  'a copy of a test names the flag, with %j',
  async ([flags]) => {
    await bazel('build', LOCAL, ...flags, '//local:user');
    const copy = `${directory}/copy${flags.length}/user`;
    for (const suffix of ['', '.runfiles'])
      cpSync(output(`user${suffix}`), copy + suffix, { recursive: true, dereference: true });
    const env = { PYLAUNCH_CACHE: `${directory}/cache` };
    expectRefusal(await execa(copy, { env, reject: false }), ['//local:user', LOCAL]);
  },
);

test('a local test in the hermetic sandbox names the flag', async () => {
  const mounts = ['/bin', '/etc', '/lib', '/lib64', '/usr'].map(
    (path) => `--sandbox_add_mount_pair=${path}`,
  );
  const flags = ['--experimental_use_hermetic_linux_sandbox', ...mounts];
  await bazel('build', LOCAL, '//local:user');
  const { exitCode } = await attempt(
    'test',
    LOCAL,
    '--nocache_test_results',
    ...flags,
    '//local:user',
  );
  expect([exitCode, logOf('user')]).toEqual([TESTS_FAILED, expect.stringContaining(LOCAL)]);
});

test('a local test that runs remotely names the flag', async (context) => {
  const server = needs(context, process.env.REMOTE_EXECUTOR, '.ci/with-remote');
  const flags = [
    `--remote_executor=${server}`,
    '--spawn_strategy=remote',
    '--nocache_test_results',
  ];
  const { exitCode } = await attempt('test', LOCAL, ...flags, '//local:user');
  expect([exitCode, logOf('user')]).toEqual([TESTS_FAILED, expect.stringContaining(LOCAL)]);
});

test('the command explains a local test and writes its venv, but does not ship it', async () => {
  appendFileSync(`${workspace}/.bazelrc`, `\nbuild ${LOCAL}\n`);
  await bazel('clean');
  await bazel('build', '//local:user', '//local:sum');
  const env = { PYLAUNCH_CACHE: `${directory}/cache` };
  const cli = (...args) => execa('node', [`${DIST}/cli.mjs`, ...args], { env, reject: false });
  const { stdout } = await cli('explain', output('user'), '--import', 'wide.m0');
  expect(stdout).toContain('site-packages/wide/m0.py');
  for (const names of [['user'], ['user', 'sum']]) {
    const venv = `${directory}/venv${names.length}`;
    expect((await cli('venv', ...names.map(output), venv)).stderr).toBe('');
    const code = 'import wide.inner.deep, wide.m0; print(wide.TOP, wide.inner.BUILT)';
    expect((await execa(`${venv}/bin/python`, ['-c', code])).stdout).toBe('1 1');
  }
  expectRefusal(await cli('pack', output('user'), '-o', `${directory}/user.pyz`), [LOCAL]);
});
