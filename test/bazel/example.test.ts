import { cpSync, mkdtempSync, readFileSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { remove, write } from '../support/app.js';
import { coverageTool, needs, PROJECT, which } from '../support/machine.js';

const GREETING = 'Hello, world, from a pylaunch venv';
let folder;
let workspace;
let module;

beforeAll(() => {
  if (!which('bazel'))
    throw new Error('these tests need bazel on PATH; .ci/with-bazel provides one');
  folder = realpathSync(mkdtempSync(`${tmpdir()}/pylaunch-bazel-`));
  // Only what the npm package holds, with the example where it expects it.
  for (const path of ['MODULE.bazel', 'BUILD.bazel', 'bazel', 'dist', 'examples/bazel']) {
    cpSync(`${PROJECT}/${path}`, `${folder}/pylaunch/${path}`, {
      recursive: true,
      filter: (each) => !/\/bazel\/bazel-/.test(each),
    });
  }
  workspace = `${folder}/pylaunch/examples/bazel`;
  module = readFileSync(`${workspace}/MODULE.bazel`, 'utf8');
  cpSync(`${import.meta.dirname}/fixtures`, `${workspace}/fixtures`, { recursive: true });
});

afterAll(async () => {
  await attempt('clean', '--expunge');
  await execa('chmod', ['-R', 'u+w', folder]);
  remove(folder);
});

function attempt(...args) {
  const env = { PYLAUNCH_CACHE: `${folder}/cache` };
  return execa('bazel', [`--output_user_root=${folder}/output`, ...args], {
    cwd: workspace,
    env,
    reject: false,
  });
}

async function bazel(...args) {
  const { exitCode, stdout, stderr } = await attempt(...args);
  expect(exitCode, `${stdout}\n${stderr.slice(-4000)}`).toBe(0);
  return stdout;
}

async function withModule(text, action) {
  write(`${workspace}/MODULE.bazel`, text);
  await action().finally(() => write(`${workspace}/MODULE.bazel`, module));
}

test.for([
  ["Bazel's default runtime, sandboxed", ['--spawn_strategy=worker,sandboxed']],
  ['an in-build runtime', ['--config=in_build']],
  [
    'a platform runtime, with no runfiles trees',
    ['--config=platform', '--noenable_runfiles', '--spawn_strategy=worker,local'],
  ],
])('every test of the example passes with %s', async ([, flags]) => {
  const output = await bazel('test', ...flags, '//...');
  expect(output.match(/ PASSED in /g)).toHaveLength(flags.includes('--config=in_build') ? 12 : 11);
});

test.for([[[]], [['--noenable_runfiles']]])(
  'bazel run works with %j, also in an external repository',
  async ([flags]) => {
    expect(await bazel('run', ...flags, '//app:hello', '--', 'a b', '--c')).toBe(
      GREETING.replace('world', 'a b --c'),
    );
    expect(await bazel('run', ...flags, '@renamed//:read_note')).toBe('a note from mylib');
  },
);

test('--run_under wraps the launcher', async () => {
  expect(await bazel('run', '--run_under=echo under && env', '//app:hello')).toBe(
    `under\n${GREETING}`,
  );
});

test('one line switches it on, and a flag or its removal off', async () => {
  const line = 'register_toolchains("//toolchain:pylaunch")';
  const stock = 'Hello, world, from the stock stub';
  await withModule(
    module.replace(line, 'register_toolchains("@pylaunch//:toolchain")'),
    async () => {
      expect(await bazel('run', '//app:hello')).toBe(GREETING);
      expect(await bazel('run', '//zip:outer')).toBe('inner said: a note from mylib');
      expect(await bazel('run', '--@pylaunch//bazel:enabled=false', '//app:hello')).toBe(stock);
    },
  );
  await withModule(module.replace(line, ''), async () =>
    expect(await bazel('run', '//app:hello')).toBe(stock),
  );
});

test('Node can come from a toolchain shaped like that of rules_nodejs', async () => {
  await withModule(
    module.replace('//toolchain:pylaunch', '//fixtures:with_node_toolchain'),
    async () => {
      expect(await bazel('test', '//no_node:no_node_test')).toContain('PASSED');
    },
  );
});

test('the launcher is also a plain bootstrap_template', async () => {
  expect(await bazel('run', '--extra_toolchains=//fixtures:plain_template', '//app:hello')).toBe(
    GREETING,
  );
});

test("Bazel's own --build_python_zip still runs", async () => {
  expect(await bazel('run', '--build_python_zip', '--config=platform', '//app:hello')).toBe(
    GREETING,
  );
});

test('bazel coverage reports the lines that ran', async (context) => {
  const tool = needs(context, coverageTool(), 'python3-coverage');
  // Bazel would download its merger.
  const flags = [
    `--test_env=PYTHON_COVERAGE=${tool}`,
    '--coverage_output_generator=//fixtures:merge',
    '--coverage_report_generator=//fixtures:merge',
    '--combined_report=none',
  ];
  await bazel('coverage', ...flags, '--instrumentation_filter=//app', '//app:hello_test');
  const report = readFileSync(`${workspace}/bazel-testlogs/app/hello_test/coverage.dat`, 'utf8');
  expect(report).toMatch(/^SF:app\/greeting.py\n[^]*^DA:6,1[^]*^DA:7,0/m);
});
