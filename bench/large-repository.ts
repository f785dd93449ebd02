// What each test costs the build of a generated repository with many small libraries.
import { commandFor, OURS, STOCK, STOCK_RULES, type Bazel, type Side } from './bazel.js';
import { formatRatio, formatTime, printTable } from './table.js';
import { addSyntheticWheels } from './test-times.js';
import { write } from './workloads.js';

const [LAYERS, LIBRARIES_IN_LAYER, MODULES_IN_LIBRARY] = [40, 50, 3];
/** Each library depends on those at these distances in the layer beneath. */
const DEPENDENCY_OFFSETS = [0, 1, 7];
const WHEEL_COUNT = 150;
const TEST_COUNT = 100;
const MODULE = 'def double(value):\n    """Returns twice the value."""\n    return 2 * value\n';

/** @param wheels Their labels. By default, they are generated. */
export function benchLargeRepository(bazel: Bazel, wheels?: string[]): void {
  bazel.withPackage((name) => {
    addLibraries(bazel, name, wheels ?? addSyntheticWheels(bazel, WHEEL_COUNT).deps);
    // The tests are spread evenly over the layers, so a test has half of them beneath it on
    // average.
    const depsOf = (test: number): string[] => [labelOf(name, test % LAYERS, test)];
    bazel.addTests(name, TEST_COUNT, 'pass\n', depsOf);
    const stepsOf = (side: Side): string[] => [
      'clean',
      commandFor('build', name, side),
      `mean-size bazel-bin/${name}/${side.rules}/test*[0-9]`,
    ];
    const planSize = `mean-size bazel-bin/${name}/${OURS.rules}/*.launch.plan`;
    const round = [...stepsOf(STOCK), ...stepsOf(OURS), planSize];
    // The first round warms the server up.
    const [, stock, stockStub, , ours, stub, plan] = bazel
      .run([...round, ...round])
      .slice(round.length);
    const inKilobytes = (size = { output: '' }): string =>
      `${Math.round(Number(size.output) / 1000)} kB`;
    printTable(`${TEST_COUNT} tests over ${LAYERS * LIBRARIES_IN_LAYER} libraries`, [
      ['', STOCK.label, OURS.label],
      ['clean build', formatTime(stock?.ms ?? NaN), formatRatio(ours?.ms ?? NaN, stock?.ms ?? NaN)],
      ['mean stub', inKilobytes(stockStub), inKilobytes(stub)],
      ['mean plan', '', inKilobytes(plan)],
    ]);
  });
}

function addLibraries(bazel: Bazel, name: string, wheels: string[]): void {
  for (let layer = 0; layer < LAYERS; layer++) {
    for (let index = 0; index < LIBRARIES_IN_LAYER; index++) {
      const directory = `${bazel.workspace}/${labelOf(name, layer, index).slice('//'.length)}`;
      const beneath = layer ? DEPENDENCY_OFFSETS : [];
      const deps = [
        wheels[(layer * LIBRARIES_IN_LAYER + index) % wheels.length],
        ...beneath.map((offset) => labelOf(name, layer - 1, index + offset)),
      ];
      write(`${directory}/__init__.py`, '');
      for (let module = 1; module < MODULES_IN_LIBRARY; module++)
        write(`${directory}/module${module}.py`, MODULE);
      write(
        `${directory}/BUILD.bazel`,
        `load("${STOCK_RULES}", "py_library")
py_library(name = "library${index}", srcs = glob(["*.py"]), deps = ${JSON.stringify(deps)}, visibility = ["//visibility:public"])
`,
      );
    }
  }
}

function labelOf(name: string, layer: number, index: number): string {
  return `//${name}/layer${layer}/library${index % LIBRARIES_IN_LAYER}`;
}
