import { cpSync, mkdtempSync, readFileSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { execa, execaSync } from 'execa';
import { afterAll, expect } from 'vitest';
import { remove, write } from './app.js';
import { coverageTool, needs, PROJECT, which } from './machine.js';

/** Gives a test file its own copy of examples/bazel, with //fixtures, and a Bazel server for it. */
export function useExample() {
  if (!which('bazel'))
    throw new Error('these tests need bazel on PATH; .ci/with-bazel provides one');
  const directory = realpathSync(mkdtempSync(`${tmpdir()}/pylaunch-bazel-`));
  const workspace = copyExample(`${directory}/pylaunch`);
  const module = readFileSync(`${workspace}/MODULE.bazel`, 'utf8');

  function attempt(...args) {
    return execa('bazel', [`--output_user_root=${directory}/output`, ...args], {
      cwd: workspace,
      env: { PYLAUNCH_CACHE: `${directory}/cache` },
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

  afterAll(async () => {
    await attempt('clean', '--expunge');
    await execa('chmod', ['-R', 'u+w', directory]);
    remove(directory);
  });
  return { directory, workspace, module, attempt, bazel, withModule };
}

export function isBazel7() {
  return !/^bazel ([89]|\d\d)\./m.test(execaSync('bazel', ['--version']).stdout);
}

/** For `bazel coverage` in the example. Bazel would download its merger. */
export function coverageFlags(context) {
  return [
    `--test_env=PYTHON_COVERAGE=${needs(context, coverageTool(), 'python3-coverage')}`,
    '--coverage_output_generator=//fixtures:merge',
    '--coverage_report_generator=//fixtures:merge',
    '--combined_report=none',
  ];
}

function copyExample(root) {
  // Only what the npm package holds, with the example where it expects it.
  const example = ['.bazelignore', 'examples/bazel'];
  for (const path of ['MODULE.bazel', 'BUILD.bazel', 'bazel', 'dist', ...example]) {
    cpSync(`${PROJECT}/${path}`, `${root}/${path}`, {
      recursive: true,
      filter: (each) => !/\/bazel\/bazel-/.test(each),
    });
  }
  const workspace = `${root}/examples/bazel`;
  cpSync(`${PROJECT}/test/bazel/fixtures`, `${workspace}/fixtures`, { recursive: true });
  return workspace;
}
