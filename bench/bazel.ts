import { cpSync } from 'node:fs';
import { execaSync } from 'execa';
import BAZEL_TEST from './bazel-test.sh';
import { PROJECT } from './machine.js';
import { formatTime, printTable } from './table.js';
import { median } from './timer.js';
import { write } from './workloads.js';

const TESTS = 100;
const ROUNDS = 3;
const WHEEL_COUNTS = [0, 100];

const MODULE = `bazel_dep(name = "rules_python", version = "0.22.1")
bazel_dep(name = "pylaunch")
local_path_override(module_name = "pylaunch", path = "../pylaunch")
register_toolchains("@pylaunch//:toolchain")
`;

export class Bazel {
  readonly #workspace: string;

  /** @param prefix A command that runs its arguments where Bazel is, or nothing. */
  constructor(
    folder: string,
    private readonly prefix: string[],
  ) {
    this.#workspace = `${folder}/workspace`;
    for (const path of ['MODULE.bazel', 'BUILD.bazel', 'bazel', 'dist']) {
      cpSync(`${PROJECT}/${path}`, `${folder}/pylaunch/${path}`, { recursive: true });
    }
    write(`${this.#workspace}/MODULE.bazel`, MODULE);
  }

  isPresent(): boolean {
    return this.#bash('command -v bazel || true') !== '';
  }

  /** The template of the built-in rules, which Bazel 7 is the last to have. */
  readStub(): string {
    return this
      .#bash(`base=$(bazel --batch --output_user_root="$PWD/../output" info install_base) &&
      cat "$base/embedded_tools/tools/python/python_bootstrap_template.txt"`);
  }

  /** Times many small sandboxed tests, each of which is a cold launch. */
  benchTests(): void {
    const packages = WHEEL_COUNTS.map((count) => this.#writePackage(count));
    const lines = this.#bash(BAZEL_TEST, String(ROUNDS), ...packages).split('\n');
    const timeOf = (name: string, enabled: boolean): number =>
      median(
        lines
          .filter((line) => line.startsWith(`${name} ${enabled} `))
          .map((line) => Number(line.split(' ')[2]) * 1000),
      );
    const rows = packages.map((name, index) => {
      const [stock, ours] = [timeOf(name, false), timeOf(name, true)];
      return [
        WHEEL_COUNTS[index] ?? 0,
        formatTime(stock),
        `${formatTime(ours)} (${(ours / stock).toFixed(2)}x)`,
      ];
    });
    printTable(`bazel test, ${TESTS} tests`, [
      ['wheels in each test', "Bazel's stub", 'pylaunch'],
      ...rows,
    ]);
  }

  #writePackage(count: number): string {
    const name = `wheels${count}`;
    const folder = `${this.#workspace}/${name}`;
    const wheels = Array.from({ length: count }, (_, index) => `p${index}`);
    for (const wheel of wheels) {
      write(`${folder}/${wheel}/site-packages/${wheel}/__init__.py`, 'VALUE = 1\n');
      write(`${folder}/${wheel}/site-packages/${wheel}-1.0.dist-info/WHEEL`, 'Tag: py3-none-any\n');
    }
    write(`${folder}/test.py`, ['unittest', ...wheels].map((each) => `import ${each}\n`).join(''));
    write(
      `${folder}/BUILD.bazel`,
      `load("@rules_python//python:defs.bzl", "py_library", "py_test")
WHEELS = ${JSON.stringify(wheels)}
[py_library(name = each, data = glob([each + "/**"]), imports = [each + "/site-packages"]) for each in WHEELS]
[py_test(name = "test%d" % index, srcs = ["test.py"], main = "test.py", size = "small", deps = WHEELS) for index in range(${TESTS})]
`,
    );
    return name;
  }

  #bash(script: string, ...parameters: string[]): string {
    const [file = '', ...rest] = [...this.prefix, 'bash', '-c', script, 'bench', ...parameters];
    return execaSync(file, rest, { cwd: this.#workspace }).stdout;
  }
}
