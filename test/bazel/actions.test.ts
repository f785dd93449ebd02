import { appendFileSync, cpSync, existsSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { pathsUnder, write } from '../support/app.js';
import { digestOf } from '../support/zip.js';
import { useRules } from './rules/workspace.js';

const BINARY = '//rules/checks:everything';
const { directory, workspace, attempt, bazel } = useRules();

/** Each of our actions beneath some targets, as "MNEMONIC LABEL". */
async function actions(targets, ...flags) {
  const query = `mnemonic("Pylaunch.*", deps(${targets}))`;
  const text = await bazel('aquery', '--noinclude_artifacts', ...flags, query);
  return [...text.matchAll(/^ {2}Mnemonic: Pylaunch(\w+)\n {2}Target: (.*)/gm)].map(
    ([, kind, label]) => `${kind} ${label}`,
  );
}

/** The commands that a build runs. */
async function spawns(...args) {
  await bazel('build', `--execution_log_json_file=${directory}/log`, ...args);
  return JSON.parse(`[${readFileSync(`${directory}/log`, 'utf8').replace(/^\}\s*\{/gm, '},{')}]`);
}

async function spawned(...args) {
  return (await spawns(...args)).map(({ mnemonic }) => mnemonic).sort();
}

test("the target is rules_python's own, and only it has the user's tags and visibility", async () => {
  const text = await bazel('query', '--output=build', 'filter(":marked", //rules/checks:all)');
  const [binary, ...helpers] = text.split(/^\)$/m).filter((each) => each.includes('name = '));
  expect(binary).toMatch(/^py_binary\(\n {2}name = "marked"/m);
  expect(binary).toMatch(/visibility = \["\/\/app:__pkg__"\][^]*tags = \[.*"mine"/);
  expect(helpers).toHaveLength(3);
  for (const helper of helpers)
    expect(helper).toMatch(/visibility:private[^]*tags = \["manual"\][^]*testonly = True/);
});

test('a wildcard builds no helper', async () => {
  const { stderr } = await attempt('build', '--show_result=99', '//app/...');
  expect(stderr.match(/(?<=^Target )\S+/gm).sort()).toEqual(
    ['as_python_test', 'generated', 'greeting', 'hello', 'hello_test'].map(
      (name) => `//app:${name}`,
    ),
  );
});

test('each wheel is read and compiled once, however many binaries use it', async () => {
  const found = await actions('filter("wheel_|odd|selects|nested", tests(//rules/checks:all))');
  const of = (label) => found.filter((each) => each.endsWith(` ${label}`)).sort();
  for (const label of ['//rules/wheels:vendored', '//rules/wheels:aliased', '@far//:pkg'])
    expect(of(label)).toEqual([`Compile ${label}`, `Facts ${label}`]);
  expect(of('//rules/wheels:by_actual')).toEqual([]);
});

test('a file is compiled once whichever targets name it, and a compiler gets only what it reads', async () => {
  const all = await spawns('--config=in_build', '//rules/checks:large');
  const inputsOf = (kind) =>
    all
      .filter(
        ({ mnemonic, targetLabel }) => mnemonic === kind && targetLabel.includes('rules/tests:'),
      )
      .map(({ inputs }) => inputs.map(({ path }) => path));
  const inWheel = (paths) => paths.flatMap((path) => path.split('site-packages/')[1] ?? []);
  const packs = inputsOf('PylaunchCompile');
  const compiled = packs.flatMap(inWheel);
  expect(packs).toHaveLength(3);
  expect(compiled).toHaveLength(new Set(compiled).size);
  expect(compiled).toContain('large/m799.py');
  expect(compiled).not.toContain('large/tests/test_it.py');
  expect(packs[0]).toContainEqual(expect.stringMatching(/\/encodings\/cp1252.py$/));
  expect(packs[0]).not.toContainEqual(expect.stringMatching(/\/asyncio\//));
  const inNode = all.filter(({ mnemonic }) => /^Pylaunch(Facts|Plan)$/.test(mnemonic));
  expect(new Set(inNode.map(({ runner }) => runner))).toEqual(new Set(['worker']));
});

test('programs and build tools share one pack of the standard library', async () => {
  const found = await actions('//rules/checks:build_tool', '--config=in_build');
  expect(found.filter((each) => /^Plan .*(everything|build_tool)/.test(each))).toHaveLength(2);
  const packs = ['the standard library', "the launcher's writer"];
  expect(found.filter((each) => each.startsWith('Compile @pylaunch'))).toHaveLength(packs.length);
});

test('editing first-party code compiles only its library, and editing a wheel only what reads it', async () => {
  await bazel('build', BINARY);
  for (const file of ['check.py', 'wheels/own/mine.py'])
    appendFileSync(`${workspace}/rules/${file}`, '# edited\n');
  expect(await spawned(BINARY)).toEqual(['PylaunchCompile']);
  appendFileSync(`${workspace}/../far/site-packages/far/__init__.py`, '# edited\n');
  expect(await spawned(BINARY)).toEqual(['PylaunchCompile', 'PylaunchFacts', 'PylaunchPlan']);
});

test('a new module in a library is compiled, and makes no plan again', async () => {
  write(
    `${workspace}/grown/BUILD.bazel`,
    `load("@pylaunch//bazel:defs.bzl", "py_binary")
load("@rules_python//python:defs.bzl", "py_library")
py_library(name = "library", srcs = glob(["lib/*.py"]))
py_binary(name = "tool", srcs = ["//rules:check.py"], main = "//rules:check.py", deps = [":library"])`,
  );
  // Starts with two modules, since on Bazel 9 the plan's action key changes from one file to two.
  for (const name of ['old', 'older']) write(`${workspace}/grown/lib/${name}.py`, 'V = 1\n');
  await bazel('build', '//grown:tool');
  write(`${workspace}/grown/lib/new.py`, 'V = 2\n');
  expect(await spawned('//grown:tool')).toEqual(['PylaunchCompile']);
  const env = { CODE: 'print(compiles("grown.lib.new"))', PYLAUNCH_CACHE: `${directory}/cache` };
  expect((await execa(`${workspace}/bazel-bin/grown/tool`, { env })).stdout).toBe('False');
});

test('a launch looks only into the pack of the wheel that it imports', async () => {
  await bazel('build', BINARY);
  const code = `opened = set()
sys.addaudithook(lambda event, args: event == 'open' and opened.add(os.fsdecode(args[0])))
import wrapped
print(*[name for name in opened if name.endswith('.pylaunch-pyc')])`;
  const env = { CODE: code, PYLAUNCH_CACHE: `${directory}/cache`, PYLAUNCH_NODE: '/absent' };
  const { stdout } = await execa(`${workspace}/bazel-bin/rules/checks/everything`, { env });
  expect(stdout).toMatch(/^\S+\/wrapped\/\w+\.pylaunch-pyc$/);
});

test('the flags take our actions away', async () => {
  const kinds = async (flag) =>
    new Set((await actions(BINARY, '--config=in_build', flag)).map((each) => each.split(' ')[0]));
  expect(await kinds('--@pylaunch//bazel:precompile=false')).toEqual(
    new Set(['Template', 'Facts', 'Plan']),
  );
  expect(await kinds('--@pylaunch//bazel:enabled=false')).toEqual(new Set());
});

/** The warnings of pylaunch in the analysis of several binaries. */
async function notices(...flags) {
  const binaries = [BINARY, '//rules/checks:selects', '//rules/checks:unset'];
  const { exitCode, stderr } = await attempt('build', '--nobuild', ...flags, ...binaries);
  expect(exitCode, stderr).toBe(0);
  return stderr.match(/^pylaunch: .*\nhint: .*/gm) ?? [];
}

test('a toolchain that outranks ours is named once, and the remedy works', async () => {
  const outranking = ['--define=python=platform', '--extra_toolchains=//toolchain:platform'];
  const remedy = '--extra_toolchains=@pylaunch//:toolchain';
  expect(await notices(...outranking)).toEqual([expect.stringContaining(remedy)]);
  expect(await notices(...outranking, '--@pylaunch//bazel:enabled=false')).toEqual([]);
  expect(await actions(BINARY, ...outranking, remedy)).toContain(`Plan ${BINARY}.pylaunch`);
});

test('where actions have no Node, the build says once that there are no plans', async () => {
  expect(await notices('--repo_env=PYLAUNCH_NODE_SOURCE=none')).toEqual([
    expect.stringMatching(/have no Node.*\nhint: set exec_node/),
  ]);
});

test('every rule is analysed with automatic exec groups', async () => {
  const targets = '//rules/checks:settings + //zip:all';
  const found = await actions(targets, '--config=in_build', '--incompatible_auto_exec_groups');
  expect(found.map((each) => each.split(' ')[0])).toEqual(
    expect.arrayContaining(['Compile', 'Facts', 'Pins', 'Plan', 'Zip']),
  );
});

test('no helper has Bazel add __init__.py files, of which rules_python warns', async () => {
  const binaries = 'kind("py_(binary|test)", @pylaunch//bazel/...)';
  const explicit = await bazel('query', `attr(legacy_create_init, "^0$", ${binaries})`);
  expect(explicit).not.toBe('');
  expect(explicit).toBe(await bazel('query', binaries));
});

test('a test that makes thousands of symlinks is told what spares them', async () => {
  for (let index = 0; index < 5000; index++)
    write(`${workspace}/wide/site-packages/wide/${index}.h`, '');
  write(`${workspace}/wide/site-packages/wide/module.py`, '');
  write(
    `${workspace}/wide/BUILD.bazel`,
    `load("//rules:defs.bzl", "check")
load("@rules_python//python:defs.bzl", "py_library")
py_library(name = "wheel", data = glob(["site-packages/**"]), imports = ["site-packages"])
check(name = "plain", code = "", deps = [":wheel"])
check(name = "spared", code = "", deps = [":wheel"], legacy_create_init = False)`,
  );
  const warnings = async (...flags) => {
    const plans = ['//wide:plain.pylaunch', '//wide:spared.pylaunch'];
    const { exitCode, stderr } = await attempt('build', ...flags, ...plans);
    expect(exitCode, stderr).toBe(0);
    return stderr.match(/^pylaunch: .*/gm) ?? [];
  };
  const flag = '--incompatible_default_to_explicit_init_py';
  expect(await warnings()).toEqual([
    expect.stringMatching(`//wide:plain: .* 5001 symlinks .*${flag}`),
  ]);
  expect(await warnings(flag)).toEqual([]);
});

test('a worker that is killed in a request fails that action alone', async () => {
  const script = `${directory}/pylaunch/dist/actions.cjs`;
  const whole = readFileSync(script, 'utf8');
  const fault = `process.stdin.prependListener('data', (request) =>
    String(request).includes('doomed') && process.kill(process.pid, 'SIGKILL'));`;
  const names = ['before', 'doomed', 'after'];
  write(
    `${workspace}/killed/BUILD.bazel`,
    `load("//rules:defs.bzl", "check")
[check(name = name, code = "") for name in ${JSON.stringify(names)}]`,
  );
  write(script, `${whole}\n${fault}`);
  const flags = ['--keep_going', '--worker_max_instances=Pylaunch=1'];
  const plans = names.map((name) => `//killed:${name}.pylaunch`);
  const { stderr } = await attempt('build', ...flags, ...plans).finally(() => write(script, whole));
  expect(stderr.match(/^ERROR: .*Planning.*/gm)).toEqual([
    expect.stringMatching(/doomed.launch.plan failed: Worker process/),
  ]);
  const made = names.filter((name) =>
    existsSync(`${workspace}/bazel-bin/killed/${name}.launch.plan`),
  );
  expect(made).toEqual(['before', 'after']);
  await bazel('build', ...plans);
});

test('a launch that is no dict is refused by name', async () => {
  write(
    `${workspace}/wrong/BUILD.bazel`,
    'load("@pylaunch//bazel:defs.bzl", "py_test")\npy_test(name = "t", launch = ["isolated"])',
  );
  expect((await attempt('query', '//wrong:t')).stderr).toContain('launch must be a dict');
});

test('another checkout and output base make the same bytes, with no worker and without what Bazel is removing', async () => {
  const build = async (cwd, base, ...flags) => {
    const run = (...args) => execa('bazel', [...base, ...args], { cwd });
    await run('build', '--config=in_build', ...flags, BINARY, '//rules/checks:settings');
    const files = pathsUnder(`${cwd}/bazel-out/`).filter(
      (path) =>
        /\.(pylaunch-pyc|pylaunch-index|launch\.plan)$/.test(path) && !/\.runfiles\//.test(path),
    );
    const sums = files.sort().map((file) => `${digestOf(file)} ${file.replace(cwd, '')}`);
    await run('clean');
    return sums.join('\n');
  };
  await bazel('clean');
  const other = `${directory}/elsewhere/pylaunch`;
  cpSync(`${directory}/pylaunch`, other, { recursive: true });
  const first = await build(workspace, [`--output_user_root=${directory}/output`]);
  expect(first).toMatch(/everything.launch.plan/);
  expect(first).toMatch(/exec_compiler.pylaunch-pyc/);
  const second = await build(
    `${other}/examples/bazel`,
    [`--output_user_root=${directory}/output`, '--max_idle_secs=5'],
    '--incompatible_disallow_empty_glob',
    '--nolegacy_external_runfiles',
    '--action_env=PYTHONOPTIMIZE=1',
    '--spawn_strategy=sandboxed',
  );
  expect(second).toBe(first);
});
