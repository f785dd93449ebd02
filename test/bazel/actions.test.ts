import { appendFileSync, cpSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { pathsUnder, write } from '../support/app.js';
import { useRules } from './rules/workspace.js';

const BINARY = '//rules/checks:everything';
const { folder, workspace, attempt, bazel } = useRules();

/** Each of our actions beneath some targets, as "MNEMONIC LABEL". */
async function actions(targets, ...flags) {
  const query = `mnemonic("Pylaunch.*", deps(${targets}))`;
  const text = await bazel('aquery', '--noinclude_artifacts', ...flags, query);
  return [...text.matchAll(/^ {2}Mnemonic: Pylaunch(\w+)\n {2}Target: (.*)/gm)].map(
    ([, kind, label]) => `${kind} ${label}`,
  );
}

/** The mnemonics of the commands that a build runs. */
async function spawned(...args) {
  await bazel('build', `--execution_log_json_file=${folder}/log`, ...args);
  const log = readFileSync(`${folder}/log`, 'utf8');
  return [...log.matchAll(/"mnemonic": "(\w+)"/g)].map((match) => match[1]).sort();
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
    ['generated', 'greeting', 'hello', 'hello_test'].map((name) => `//app:${name}`),
  );
});

test('each wheel is read and compiled once, however many binaries use it', async () => {
  const found = await actions('filter("wheel_|odd|selects|nested", tests(//rules/checks:all))');
  const of = (label) => found.filter((each) => each.endsWith(` ${label}`)).sort();
  for (const label of ['//rules/wheels:vendored', '//rules/wheels:aliased', '@far//:pkg'])
    expect(of(label)).toEqual([`Compile ${label}`, `Facts ${label}`]);
  expect(of('//rules/wheels:by_actual')).toEqual([]);
});

test('editing first-party code runs nothing, and editing a wheel only what reads it', async () => {
  await bazel('build', BINARY);
  for (const file of ['check.py', 'wheels/own/mine.py'])
    appendFileSync(`${workspace}/rules/${file}`, '# edited\n');
  expect(await spawned(BINARY)).toEqual([]);
  appendFileSync(`${workspace}/../far/site-packages/far/__init__.py`, '# edited\n');
  expect(await spawned(BINARY)).toEqual(['PylaunchCompile', 'PylaunchFacts', 'PylaunchPlan']);
});

test('a launch looks only into the pack of the wheel that it imports', async () => {
  await bazel('build', BINARY);
  const code = `opened = set()
sys.addaudithook(lambda event, args: event == 'open' and opened.add(os.path.basename(os.fsdecode(args[0]))))
import wrapped
print(*[name for name in opened if name.endswith('.pylaunch-pyc')])`;
  const env = { CODE: code, PYLAUNCH_CACHE: `${folder}/cache`, PYLAUNCH_NODE: '/absent' };
  const { stdout } = await execa(`${workspace}/bazel-bin/rules/checks/everything`, { env });
  expect(stdout).toBe('wrapped.pylaunch-pyc');
});

test('the flags take our actions away', async () => {
  const kinds = async (flag) =>
    new Set((await actions(BINARY, '--config=in_build', flag)).map((each) => each.split(' ')[0]));
  expect(await kinds('--@pylaunch//bazel:precompile=false')).toEqual(new Set(['Facts', 'Plan']));
  expect(await kinds('--@pylaunch//bazel:enabled=false')).toEqual(new Set());
});

test('a launch that is no dict is refused by name', async () => {
  write(
    `${workspace}/wrong/BUILD.bazel`,
    'load("@pylaunch//bazel:defs.bzl", "py_test")\npy_test(name = "t", launch = ["isolated"])',
  );
  expect((await attempt('query', '//wrong:t')).stderr).toContain('launch must be a dict');
});

test('another checkout and output base make the same bytes, without what Bazel is removing', async () => {
  const build = async (cwd, base, ...flags) => {
    const run = (...args) => execa('bazel', [...base, ...args], { cwd });
    await run('build', '--config=in_build', ...flags, BINARY, '//rules/checks:settings');
    const files = pathsUnder(`${cwd}/bazel-bin/`).filter(
      (path) =>
        /\.(pylaunch-pyc|pylaunch-facts|launch\.plan)$/.test(path) && !/\.runfiles\//.test(path),
    );
    const sums = await execa('sha256sum', files.sort());
    await run('clean');
    return sums.stdout.replaceAll(cwd, '');
  };
  await bazel('clean');
  const other = `${folder}/elsewhere/pylaunch`;
  cpSync(`${folder}/pylaunch`, other, { recursive: true });
  const first = await build(workspace, [`--output_user_root=${folder}/output`]);
  expect(first).toMatch(/everything.launch.plan/);
  expect(first).toMatch(/toolchain_runtime.pylaunch-pyc/);
  const second = await build(
    `${other}/examples/bazel`,
    [`--output_user_root=${folder}/output`, '--max_idle_secs=5'],
    '--incompatible_disallow_empty_glob',
    '--nolegacy_external_runfiles',
    '--action_env=PYTHONOPTIMIZE=1',
  );
  expect(second).toBe(first);
});
