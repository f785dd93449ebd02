import { commandFor, OURS, STOCK, type Bazel } from './bazel.js';
import { formatRatio, formatTime, printTable } from './table.js';
import { addTinyTests } from './test-times.js';
import { median } from './timer.js';

const WARM_UPS = 2;
const ROUNDS = 3;

/** What a plan for each binary adds to a build. */
export function benchManyTests(bazel: Bazel): void {
  addTinyTests(bazel, 'many', 300, 2);
  const { stock, ours } = timeFromClean(bazel, 'build', 'many');
  printTable('300 tiny tests, 2 wheels', [
    ['', STOCK.label, OURS.label],
    ['clean build', formatTime(stock.ms), formatRatio(ours.ms, stock.ms)],
  ]);
}

export function benchAnalysis(bazel: Bazel): void {
  addTinyTests(bazel, 'wide', 500, 100);
  const { stock, ours } = timeFromClean(bazel, 'build --nobuild', 'wide');
  const heapRatio = (ours.megabytes / stock.megabytes).toFixed(2);
  printTable('500 tiny tests, 100 wheels', [
    ['', STOCK.label, OURS.label],
    ['loading and analysis', formatTime(stock.ms), formatRatio(ours.ms, stock.ms)],
    ['heap after analysis', `${stock.megabytes} MB`, `${ours.megabytes} MB (${heapRatio}x)`],
  ]);
}

interface Cost {
  ms: number;
  /** Of the server's heap, after the command. */
  megabytes: number;
}

/** The sides take turns in one server. Gives the medians. */
function timeFromClean(bazel: Bazel, command: string, name: string): { stock: Cost; ours: Cost } {
  const [stock = '', ours = ''] = [STOCK, OURS].map((side) => commandFor(command, name, side));
  const round = [stock, ours].flatMap((step) => ['clean', step, 'info used-heap-size-after-gc']);
  const steps = Array<string[]>(WARM_UPS + ROUNDS)
    .fill(round)
    .flat();
  const results = bazel.run(steps);
  const costOf = (step: string): Cost => {
    const places = steps.flatMap((each, at) => (each === step ? at : [])).slice(WARM_UPS);
    return {
      ms: median(places.map((at) => results[at]?.ms ?? NaN)),
      megabytes: median(places.map((at) => Number.parseInt(results[at + 1]?.output ?? '', 10))),
    };
  };
  return { stock: costOf(stock), ours: costOf(ours) };
}
