import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { coverageFlags, isBazel7, useExample } from '../support/bazel.js';

const GREETING = 'Hello, world, from a pylaunch venv';
const { workspace, module, attempt, bazel, withModule } = useExample();

test.for([
  ["Bazel's default runtime, sandboxed", 16, ['--spawn_strategy=worker,sandboxed']],
  ['an in-build runtime', 18, ['--config=in_build', '--config=with_node']],
  [
    'a platform runtime, with no runfiles trees',
    17,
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

// Where the kernel refuses it, Bazel takes a weaker sandbox and does not say so.
test.runIf(process.platform === 'linux')('the sandbox in use is linux-sandbox', async () => {
  const { stderr } = await attempt('test', '--nocache_test_results', '//app:hello_test');
  expect(stderr).toMatch(/^INFO: \d+ process.* linux-sandbox/m);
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
  const output = await bazel('run', '--build_python_zip', '--config=platform', '//app:hello');
  // Later rules may put a main file of their own into the zip, which makes no venv.
  expect(output).toMatch(isBazel7() ? GREETING : /^Hello, world, from /);
});

test('bazel coverage reports the lines that ran', async (context) => {
  const flags = coverageFlags(context);
  await bazel('coverage', ...flags, '--instrumentation_filter=//app', '//app:hello_test');
  const report = readFileSync(`${workspace}/bazel-testlogs/app/hello_test/coverage.dat`, 'utf8');
  expect(report).toMatch(/^SF:app\/greeting.py\n[^]*^DA:6,1[^]*^DA:7,0/m);
});
