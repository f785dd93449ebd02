// Tests whose time goes into importing the workspace's own code. SymPy's source stands for that.
import { cpSync } from 'node:fs';
import { commandFor, STOCK_RULES, type Bazel, type Side } from './bazel.js';
import { HOST_PYTHON } from './machine.js';
import { formatRatio, printTable } from './table.js';
import { median } from './timer.js';
import { write } from './workloads.js';

const TEST_COUNT = 12;
const DISTRIBUTIONS = ['sympy', 'mpmath'];
const EDITED = 'sympy/core/singleton.py';
const PROGRAM = 'import sympy\nassert sympy.sqrt(4) == 2\n';

export function benchOwnCode(bazel: Bazel, sides: Side[], rounds: number): void {
  if (!DISTRIBUTIONS.every((name) => HOST_PYTHON.distributions[name]))
    return console.log('The part own is left out: python3 lacks sympy.');
  bazel.withPackage((name) => {
    bazel.addTests(name, TEST_COUNT, PROGRAM, addLibraries(bazel, `${name}/src`));
    const testOf = (side: Side): string => commandFor('test --test_output=errors', name, side);
    const edits = (side: Side): string[] =>
      Array.from({ length: rounds }, () => [`edit ${name}/src/${EDITED}`, testOf(side)]).flat();
    const steps = [
      ...sides.map((side) => commandFor('build', name, side)),
      ...sides.flatMap((side) => ['clean', testOf(side), ...edits(side)]),
    ];
    const times = bazel.run(steps);
    const results = sides.map((side) => {
      const [first = NaN, ...later] = times.flatMap(({ ms }, at) =>
        steps[at] === testOf(side) ? ms : [],
      );
      return { label: side.label, first, later: median(later) };
    });
    const [stock = { first: NaN, later: NaN }] = results;
    printTable(`${TEST_COUNT} tests that import a large first-party library`, [
      ['', 'from clean to green', 'after an edit'],
      ...results.map(({ label, first, later }) => [
        label,
        formatRatio(first, stock.first),
        formatRatio(later, stock.later),
      ]),
    ]);
  });
}

/** Declares one py_library for each directory at the top of a distribution. */
function addLibraries(bazel: Bazel, root: string): string[] {
  const sources = DISTRIBUTIONS.flatMap((name) =>
    Object.entries(HOST_PYTHON.distributions[name] ?? {}),
  ).filter(([path]) => /^\w+\/.*\.py$/.test(path) && !path.includes('/tests/'));
  for (const [path, file] of sources) cpSync(file, `${bazel.workspace}/${root}/${path}`);
  const packages = new Set(
    sources
      .map(([path]) => path.split('/').slice(0, -1).slice(0, 2))
      .map((names) => names.join('/')),
  );
  for (const path of packages) {
    const importRoot = path.replace(/[^/]+/g, '..');
    write(
      `${bazel.workspace}/${root}/${path}/BUILD.bazel`,
      `load("${STOCK_RULES}", "py_library")
py_library(name = "lib", srcs = glob(["**/*.py"]), imports = ["${importRoot}"], visibility = ["//visibility:public"])
`,
    );
  }
  return [...packages].map((path) => `//${root}/${path}:lib`);
}
