import { appendFileSync, cpSync, existsSync, rmSync } from 'node:fs';
import { execaSync } from 'execa';
import STEPS from './bazel-steps.sh';
import { HOST_PYTHON, PROJECT } from './machine.js';
import { write } from './workloads.js';

/** A way to run tests: the package whose BUILD file loads certain rules, and flags. */
export interface Side {
  label: string;
  rules: keyof typeof RULES;
  flags: string;
}

export const STOCK_RULES = '@rules_python//python:defs.bzl';
const RULES = { stock: STOCK_RULES, ours: '@pylaunch//bazel:defs.bzl' };
/** The README recommends these, and they help the stock rules just as much. */
const COMMON_FLAGS = '--nobuild_runfile_links --incompatible_default_to_explicit_init_py';

export const STOCK: Side = {
  label: 'stock rules',
  rules: 'stock',
  flags: '--@pylaunch//bazel:enabled=false',
};
export const PRECOMPILED: Side = {
  label: 'stock, precompile',
  rules: 'stock',
  flags: `${STOCK.flags} --@rules_python//python/config_settings:precompile=enabled`,
};
export const TOOLCHAIN: Side = {
  label: 'toolchain alone',
  rules: 'stock',
  flags: '--test_env=PYLAUNCH_NODE=@NODE@',
};
export const OURS: Side = {
  label: "pylaunch's rules",
  rules: 'ours',
  flags: '--test_env=PYLAUNCH_NODE=/absent',
};

export const LOCAL: Side = {
  label: 'pylaunch, local_tests',
  rules: 'ours',
  flags: `${OURS.flags} --@pylaunch//bazel:local_tests`,
};

const NEEDS_RULES = 'bazel_dep(name = "rules_python", version = "0.22.1")\n';
const MODULE = `${NEEDS_RULES}bazel_dep(name = "pylaunch")
local_path_override(module_name = "pylaunch", path = "../pylaunch")
register_toolchains("@pylaunch//:toolchain", "//:python")
`;

export class Bazel {
  /** @param prefix A command that runs its arguments where Bazel is, or nothing. */
  constructor(
    readonly workspace: string,
    private readonly outputRoot: string,
    private readonly prefix: string[],
  ) {}

  /** Makes a workspace whose Python is the one of the other benchmarks. */
  static create(directory: string, python: string, prefix: string[]): Bazel {
    const workspace = `${directory}/workspace`;
    for (const path of ['MODULE.bazel', 'BUILD.bazel', 'bazel', 'dist']) {
      cpSync(`${PROJECT}/${path}`, `${directory}/pylaunch/${path}`, { recursive: true });
    }
    write(`${workspace}/MODULE.bazel`, MODULE);
    // Debian's Bazel keeps every sandbox unless told otherwise, and Bazel 7 symlinks each runfile
    // twice.
    write(`${workspace}/.bazelrc`, 'build --nosandbox_debug --nolegacy_external_runfiles\n');
    write(
      `${workspace}/BUILD.bazel`,
      `load("${RULES.stock}", "py_runtime", "py_runtime_pair")
py_runtime(name = "runtime", interpreter_path = ${JSON.stringify(python)}, python_version = "PY3")
py_runtime_pair(name = "pair", py3_runtime = ":runtime")
toolchain(name = "python", toolchain = ":pair", toolchain_type = "@rules_python//python:toolchain_type")
`,
    );
    return new Bazel(workspace, `${directory}/output`, prefix);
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

  /**
   * Gives the label of a library with these files in its site-packages, in a repository of its own.
   */
  addWheel(name: string, files: Record<string, string>): string {
    const [directory, label] = [`${this.workspace}/../wheels/${name}`, `@${name}//:pkg`];
    if (existsSync(directory)) return label;
    write(`${directory}/MODULE.bazel`, `module(name = "${name}")\n${NEEDS_RULES}`);
    appendFileSync(
      `${this.workspace}/MODULE.bazel`,
      `bazel_dep(name = "${name}")\nlocal_path_override(module_name = "${name}", path = "../wheels/${name}")\n`,
    );
    for (const [path, file] of Object.entries(files))
      cpSync(file, `${directory}/site-packages/${path}`, { recursive: true });
    write(
      `${directory}/BUILD.bazel`,
      `load("${RULES.stock}", "py_library")
py_library(name = "pkg", srcs = glob(["site-packages/**/*.py"]), data = glob(["site-packages/**"], exclude = ["**/*.py"]),
    imports = ["site-packages"], visibility = ["//visibility:public"])
`,
    );
    return label;
  }

  /** Gives `use` the name of a new directory in the workspace, and removes that afterwards. */
  withPackage<T>(use: (name: string) => T): T {
    const name = `pylaunch_bench_${process.pid}`;
    try {
      return use(name);
    } finally {
      rmSync(`${this.workspace}/${name}`, { recursive: true, force: true });
    }
  }

  /** Writes the same tests for each kind of rules. */
  addTests(
    name: string,
    count: number,
    program: string,
    deps: string[] | ((test: number) => string[]),
  ): void {
    const depsOf = (test: number): string[] => (Array.isArray(deps) ? deps : deps(test));
    const allDeps = JSON.stringify(Array.from({ length: count }, (_, test) => depsOf(test)));
    for (const [rules, file] of Object.entries(RULES)) {
      write(`${this.workspace}/${name}/${rules}/test.py`, program);
      write(
        `${this.workspace}/${name}/${rules}/BUILD.bazel`,
        `load("${file}", "py_test")
[py_test(name = "test%d" % index, srcs = ["test.py"], main = "test.py", size = "small", deps = deps) for index, deps in enumerate(${allDeps})]
`,
      );
    }
  }

  /** Runs the steps in a new server. */
  run(steps: string[]): { ms: number; output: string }[] {
    return this.#bash(STEPS, this.outputRoot, ...steps)
      .split('\n')
      .map((line) => ({ ms: Number.parseFloat(line) * 1000, output: line.replace(/^\S+ /, '') }));
  }

  #bash(script: string, ...parameters: string[]): string {
    const [file = '', ...rest] = [...this.prefix, 'bash', '-c', script, 'bench', ...parameters];
    const pythonHome = HOST_PYTHON.stdlib.replace(/\/lib\/[^/]+$/, '');
    const env = { PYLAUNCH_BAZEL_SHARE: process.env.PYLAUNCH_BAZEL_SHARE ?? pythonHome };
    return execaSync(file, rest, { cwd: this.workspace, env }).stdout;
  }
}

export function commandFor(command: string, name: string, { rules, flags }: Side): string {
  return `${command} //${name}/${rules}:all ${flags} ${COMMON_FLAGS}`;
}
