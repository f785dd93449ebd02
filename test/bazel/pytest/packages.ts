import { write } from '../../support/app.js';
import { useExample } from '../../support/bazel.js';

export const TESTS_FAILED = 3;

/** The example, with functions that add a package with one pytest_test to it. */
export function usePytestPackages() {
  const example = useExample();
  const { workspace, attempt } = example;
  let count = 0;

  /** Writes a package whose pytest_test has the files named *_test.py, and all others as data. */
  function declare(files, attributes = '') {
    const name = `case${count++}`;
    for (const [path, text] of Object.entries(files)) write(`${workspace}/${name}/${path}`, text);
    write(
      `${workspace}/${name}/BUILD.bazel`,
      `load("@pylaunch//bazel:defs.bzl", "pytest_test")
pytest_test(name = "t", srcs = glob(["*_test.py"]), data = glob(["**"], exclude = ["**/undeclared*"]), deps = ["@host_pytest"], ${attributes})`,
    );
    return { label: `//${name}:t`, path: `${workspace}/${name}` };
  }

  async function verdict(code, { flags = [], attributes, files } = {}) {
    const { label } = declare({ 'it_test.py': code, ...files }, attributes);
    const { exitCode, stdout } = await attempt('test', '--test_output=all', ...flags, label);
    return { exitCode, stdout };
  }

  return { ...example, declare, verdict };
}
