import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { coverageFlags, isBazel7 } from '../support/bazel.js';
import { useRules } from './rules/workspace.js';

const CHECKS = 32;
const OFF = '--@pylaunch//bazel:enabled=false';
const LATER_DEFAULTS = [
  '--incompatible_auto_exec_groups',
  '--incompatible_disable_target_provider_fields',
  '--incompatible_disallow_empty_glob',
  '--incompatible_strict_action_env',
  '--incompatible_use_plus_in_repo_names',
  '--nolegacy_external_runfiles',
];
const { directory, workspace, attempt, bazel } = useRules();

async function run(name, code, env = {}) {
  const binary = `${workspace}/bazel-bin/rules/checks/${name}`;
  const { stdout } = await execa(binary, {
    env: { CODE: code, PYLAUNCH_CACHE: `${directory}/cache`, ...env },
  });
  return stdout;
}

test.for([
  ['in a sandbox', ['--spawn_strategy=sandboxed']],
  ['with no runfiles trees', ['--noenable_runfiles', '--spawn_strategy=local']],
  ['with the defaults of later Bazel versions', LATER_DEFAULTS],
])('every check passes %s, and nothing warns', async ([, flags]) => {
  const { stdout, stderr } = await attempt('test', '-k', ...flags, '//rules/checks:all');
  expect(stdout.match(/ PASSED in /g), stdout + stderr).toHaveLength(CHECKS);
  expect(stdout).toMatch(/:incompatible +SKIPPED/);
  expect(stdout + stderr).not.toContain('pylaunch: ');
});

test.for([[[]], [['--config=in_build', '--noexperimental_python_import_all_repositories']]])(
  'with %j, a plan gives the paths and the venv of an unplanned launch',
  async ([flags]) => {
    await bazel('build', ...flags, '//rules/checks:everything', '//rules/checks:unplanned');
    const code = `
site = [path for path in sys.path if path.startswith(sys.prefix)][0]
found = sys.path + os.environ['LD_LIBRARY_PATH'].split(':') + sorted(set(os.listdir(site)) - {'__pycache__'})
print('\\n'.join(found).replace(RUNFILES, 'RUNFILES').replace(sys.prefix, 'VENV'))`;
    const planned = await run('everything', code, { PYLAUNCH_NODE: '/absent' });
    expect(planned).toContain('\nRUNFILES/_main/rules/wheels/own\n');
    expect(planned).toBe(await run('unplanned', code));
  },
);

test('the build reports conflicts and missing libraries with labels, and no launch does', async () => {
  const targets = ['conflict_warn', 'conflict_ignore', 'missing_beneath', 'missing_here'];
  const labels = targets.map((name) => `//rules/faulty:${name}`);
  const { exitCode, stdout, stderr } = await attempt('test', '--test_output=all', ...labels);
  expect(exitCode, stdout + stderr).toBe(0);
  const needsBase = (owner) => expect.stringContaining(`${owner} may need libbase.so, which`);
  expect((stdout + stderr).match(/^pylaunch: .*/gm).sort()).toEqual([
    'pylaunch: warning: //rules/faulty:conflict_warn: several versions of twice: ' +
      '2.0 from //rules/wheels:new wins over 1.0 from //rules/wheels:old',
    needsBase('//rules/faulty:missing_beneath: //rules/wheels:extension'),
    needsBase('//rules/faulty:missing_here: //rules/faulty:missing_here'),
  ]);
});

test('on_conflict = "error" fails the build', async () => {
  const { exitCode, stderr } = await attempt('build', '//rules/faulty:conflict_error');
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(
    /^pylaunch: error: \/\/rules\/faulty:conflict_error: several versions of twice.*\nhint: /m,
  );
});

test('a build goes on where its interpreter cannot run', async () => {
  const toolchains = '--extra_toolchains=//rules/faulty:elsewhere,@pylaunch//:toolchain';
  const { stdout, stderr } = await attempt('test', toolchains, '//rules/faulty:uncompiled');
  expect(stdout).toContain('PASSED');
  expect(stderr.match(/^pylaunch: .*/gm)).toEqual([expect.stringContaining('makes no bytecode')]);
});

test.for([
  ['same', 'compiled', []],
  ['unknown', 'compiled', [expect.stringMatching(/version is unknown, .* only cpython 3\.\d+$/)]],
  ['other', 'uncompiled', [expect.stringMatching(/which has cpython .* makes no bytecode$/)]],
])('a cross build for a Python of the %s version is %s', async ([version, check, warnings]) => {
  const { stdout, stderr } = await attempt(
    'test',
    '--platforms=//rules/cross:abroad',
    // From Bazel 9, a test needs an exec platform that is like its target platform.
    '--extra_execution_platforms=@platforms//host,//rules/cross:abroad',
    `--extra_toolchains=//rules/cross:${version},@pylaunch//:toolchain`,
    // Later rules would give this version to every runtime, and bring a Python of their own.
    ...(isBazel7() ? [] : ['--@rules_python//python/config_settings:python_version=']),
    '--define=python=platform',
    `//rules/cross:${check}`,
  );
  expect(stdout, stderr).toContain('PASSED');
  expect(stderr.match(/^pylaunch: .*/gm) ?? []).toEqual(warnings);
});

test('the standard library of an in-build runtime is compiled, also for the stock rules', async () => {
  const code = "sys.dont_write_bytecode = True; print(compiles('colorsys'))";
  const binaries = ['everything', 'unplanned'];
  for (const [precompile, compiles] of [
    [false, 'True'],
    [true, 'False'],
  ]) {
    const flags = ['--config=in_build', `--@pylaunch//bazel:precompile=${precompile}`];
    await bazel('build', ...flags, ...binaries.map((name) => `//rules/checks:${name}`));
    for (const name of binaries) expect(await run(name, code)).toBe(compiles);
    const wheel = "sys.dont_write_bytecode = True; print(compiles('far'))";
    expect(await run('everything', wheel)).toBe(compiles);
  }
});

test('coverage sees first-party lines', async (context) => {
  await bazel(
    'coverage',
    ...coverageFlags(context),
    '--instrumentation_filter=//rules/wheels:own',
    '//rules/checks:selects',
  );
  const report = `${workspace}/bazel-testlogs/rules/checks/selects/coverage.dat`;
  expect(readFileSync(report, 'utf8')).toMatch(/^SF:rules\/wheels\/own\/mine.py\nDA:1,1/m);
});

test('with pylaunch off, the rules give the runfiles of the stock ones', async () => {
  await bazel('build', OFF, '//rules/checks:everything', '//rules/checks:unplanned');
  const [ours, stock] = ['everything', 'unplanned'].map((name) =>
    readFileSync(`${workspace}/bazel-bin/rules/checks/${name}.runfiles_manifest`, 'utf8')
      .replaceAll(name, 'NAME')
      .split('\n')
      .sort(),
  );
  expect(ours).toEqual(stock);
});
