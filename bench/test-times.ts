import {
  commandFor,
  LOCAL,
  OURS,
  PRECOMPILED,
  STOCK,
  TOOLCHAIN,
  type Bazel,
  type Side,
} from './bazel.js';
import type { ChartGroup } from './chart.js';
import { HOST_PYTHON } from './machine.js';
import { formatRatio, printTable } from './table.js';
import { median } from './timer.js';
import { syntheticWheels } from './workloads.js';

const REAL_WHEELS = `annotated_types blinker certifi charset_normalizer click flask idna iniconfig
itsdangerous jinja2 markupsafe numpy packaging pluggy pydantic pydantic_core pygments pytest requests
scipy typing_extensions typing_inspection urllib3 werkzeug`.split(/\s+/);

const PYTEST = `import sys, pytest

def test_imports():
    import flask, numpy, pydantic, requests, scipy.linalg
    assert scipy.linalg.det(numpy.eye(3) * 2) == 8

if __name__ == "__main__":
    sys.exit(pytest.main(["-q", "-p", "no:cacheprovider", __file__]))
`;

const SMALL = 'import json, unittest\nassert json.loads("1") == 1\n';

const PYTEST_COUNT = 8;
const TINY_COUNT = 40;

/** Real wheels for the tests, and the sides that their workspace's rules_python allows. */
export interface RealWheels {
  bazel: Bazel;
  deps: string[];
  sides: Side[];
}

/** Lays out those that python3 has installed. */
export function installedWheels(bazel: Bazel): RealWheels | undefined {
  const installed = new Map(
    Object.entries(HOST_PYTHON.distributions).map(([name, files]) => [
      name.toLowerCase().replaceAll('-', '_'),
      files,
    ]),
  );
  const missing = REAL_WHEELS.filter((name) => !installed.has(name));
  if (missing.length) {
    console.log(`The tests of real wheels are left out: python3 lacks ${missing.join(', ')}.`);
    return undefined;
  }
  const deps = REAL_WHEELS.map((name) => bazel.addWheel(name, installed.get(name) ?? {}));
  return { bazel, deps, sides: [STOCK, TOOLCHAIN, OURS, LOCAL] };
}

/** Takes them from the hub of a given workspace, whose rules_python can precompile. */
export function hubWheels(
  bazel: Bazel,
  deps = REAL_WHEELS.map((name) => `@pypi//${name}`),
): RealWheels {
  return { bazel, deps, sides: [STOCK, PRECOMPILED, OURS, LOCAL] };
}

/** Tests whose time goes into importing real packages. */
export function benchPytest(wheels: RealWheels, rounds: number): ChartGroup[] {
  const title = `${PYTEST_COUNT} pytest tests that import their wheels`;
  return withTests(wheels, PYTEST_COUNT, PYTEST, (name) =>
    compare(wheels.bazel, name, title, wheels.sides, rounds),
  );
}

/** Tests that depend on the same packages, and import none of them. */
export function benchSmallTests(wheels: RealWheels, count: number, rounds: number): ChartGroup[] {
  const title = `${count} small tests that do not import their wheels`;
  return withTests(wheels, count, SMALL, (name) =>
    compare(wheels.bazel, name, title, [STOCK, OURS, LOCAL], rounds),
  );
}

function withTests<T>(
  { bazel, deps }: RealWheels,
  count: number,
  program: string,
  use: (name: string) => T,
): T {
  return bazel.withPackage((name) => {
    bazel.addTests(name, count, program, deps);
    return use(name);
  });
}

/** Tests whose time goes into starting. */
export function benchTinyTests(bazel: Bazel, rounds: number): void {
  for (const wheels of [0, 100]) {
    addTinyTests(bazel, `tiny${wheels}`, TINY_COUNT, wheels);
    const title = `${TINY_COUNT} tiny tests, ${wheels || 'no'} wheels`;
    compare(bazel, `tiny${wheels}`, title, [STOCK, TOOLCHAIN, OURS], rounds);
  }
}

export function addTinyTests(bazel: Bazel, name: string, tests: number, count: number): void {
  const { deps, program } = addSyntheticWheels(bazel, count);
  bazel.addTests(name, tests, `import unittest\n${program}`, deps);
}

/** Gives their labels, and a program that imports them. */
export function addSyntheticWheels(
  bazel: Bazel,
  count: number,
): { deps: string[]; program: string } {
  const { wheels, program } = syntheticWheels(`${bazel.workspace}/../sources`, count, 3);
  const deps = Object.entries(wheels).map(([wheel, files]) => bazel.addWheel(wheel, files));
  return { deps, program };
}

/** Times each side from clean to green, and then with its tests built, all in one server. */
function compare(
  bazel: Bazel,
  name: string,
  title: string,
  sides: Side[],
  rounds: number,
): ChartGroup[] {
  const testOf = (side: Side): string =>
    commandFor('test --nocache_test_results --test_output=errors', name, side);
  const fetches = sides.map((side) => commandFor('build --nobuild', name, side));
  // Whoever goes first has the coldest server, so each side gets a second turn.
  const firstTurns = sides.flatMap((side) => ['clean', testOf(side)]);
  const secondTurns = sides.flatMap((side) => [
    'clean',
    ...Array<string>(1 + rounds).fill(testOf(side)),
  ]);
  const steps = [...fetches, ...firstTurns, ...secondTurns];
  const times = bazel.run(steps);
  const results = sides.map((side) => {
    const [firstTurn = NaN, secondTurn = NaN, ...later] = times.flatMap(({ ms }, at) =>
      steps[at] === testOf(side) ? ms : [],
    );
    return { label: side.label, first: Math.min(firstTurn, secondTurn), later: median(later) };
  });
  const [stock = { first: NaN, later: NaN }] = results;
  printTable(title, [
    ['', 'from clean to green', 'later runs'],
    ...results.map(({ label, first, later }) => [
      label,
      formatRatio(first, stock.first),
      formatRatio(later, stock.later),
    ]),
  ]);
  return [
    {
      title: `${title}: from clean`,
      bars: results.map(({ label, first }) => ({ label, ms: first })),
    },
    {
      title: 'Later runs of the same tests',
      bars: results.map(({ label, later }) => ({ label, ms: later })),
    },
  ];
}
