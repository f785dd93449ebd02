import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useExample } from '../support/bazel.js';
import { coverageTool, needs } from '../support/machine.js';

const GREETING = 'Hello, world, from a pylaunch venv';
const { workspace, module, bazel, withModule } = useExample();

test.for([
  ["Bazel's default runtime, sandboxed", 12, ['--spawn_strategy=worker,sandboxed']],
  ['an in-build runtime', 14, ['--config=in_build', '--config=with_node']],
  [
    'a platform runtime, with no runfiles trees',
    13,
    [
      '--config=platform',
      '--config=with_node',
      '--noenable_runfiles',
      '--spawn_strategy=worker,local',
    ],
  ],
])('every test of the example passes with %s', async ([, count, flags]) => {
  const output = await bazel('test', ...flags, '//...');
  expect(output.match(/ PASSED in /g)).toHaveLength(count);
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
  const line = 'register_toolchains("@pylaunch//:toolchain")';
  const stock = 'Hello, world, from the stock stub';
  expect(await bazel('run', '//stock:hello')).toBe(GREETING);
  expect(await bazel('run', '//zip:outer')).toBe('inner said: a note from mylib');
  expect(await bazel('run', '--@pylaunch//bazel:enabled=false', '//app:hello')).toBe(stock);
  await withModule(module.replace(line, ''), async () =>
    expect(await bazel('run', '//app:hello')).toBe(stock),
  );
});

test('Node can come from a toolchain shaped like that of rules_nodejs', async () => {
  const flags = ['--config=with_node', '--extra_toolchains=//fixtures:with_node_toolchain'];
  expect(await bazel('test', ...flags, '//no_node:stock_test')).toContain('PASSED');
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
