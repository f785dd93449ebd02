import { execaSync } from 'execa';
import { commandFor, OURS, STOCK, TOOLCHAIN, type Bazel, type Side } from './bazel.js';
import type { ChartGroup } from './chart.js';
import { HOST_PYTHON } from './machine.js';
import { formatRatio, formatTime, printTable } from './table.js';
import { median } from './timer.js';
import { madeUpWheels } from './workloads.js';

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

/** Tests whose time goes into importing real packages. */
export function benchPytest(bazel: Bazel): ChartGroup[] {
  const { distributions } = HOST_PYTHON;
  const installed = new Map(
    Object.entries(distributions).map(([name, files]) => [
      name.toLowerCase().replaceAll('-', '_'),
      files,
    ]),
  );
  const missing = REAL_WHEELS.filter((name) => !installed.has(name));
  if (missing.length) {
    console.log(`The pytest tests are left out: python3 lacks ${missing.join(', ')}.`);
    return [];
  }
  const deps = REAL_WHEELS.map((name) => bazel.addWheel(name, installed.get(name) ?? {}));
  bazel.addTests('real', 8, PYTEST, deps);
  const uncompiled = {
    ...OURS,
    label: 'the same, no precompile',
    flags: `${OURS.flags} --@pylaunch//bazel:precompile=false`,
  };
  const group = compare(bazel, 'real', `8 pytest tests, ${deps.length} real wheels`, [
    STOCK,
    TOOLCHAIN,
    uncompiled,
    OURS,
  ]);
  const sizes = execaSync(
    'find',
    [
      'bazel-bin/',
      '-type',
      'f',
      '(',
      '-name',
      '*.pylaunch-*',
      '-o',
      '-name',
      '*.launch.plan',
      ')',
      '-printf',
      '%s\\n',
    ],
    { cwd: bazel.workspace },
  );
  const bytes = sizes.stdout.split('\n').reduce((sum, size) => sum + Number(size), 0);
  console.log(`\nBytecode, facts and plans take ${(bytes / 1e6).toFixed(1)} MB.`);
  return [{ ...group, bars: group.bars.filter(({ label }) => label !== uncompiled.label) }];
}

/** Tests whose time goes into starting. */
export function benchTinyTests(bazel: Bazel): ChartGroup[] {
  return [0, 100].map((count) => {
    addSmallTests(bazel, `tiny${count}`, 100, count);
    const title = `100 tiny tests, ${count || 'no'} wheels`;
    return compare(bazel, `tiny${count}`, title, [STOCK, TOOLCHAIN, OURS]);
  });
}

export function benchAnalysis(bazel: Bazel): void {
  addSmallTests(bazel, 'many', 500, 100);
  const [stock, ours] = [STOCK, OURS].map((side) => {
    const build = commandFor('build', 'many', side);
    const analyses = Array<string[]>(7)
      .fill(['clean', `${build} --nobuild`])
      .flat();
    const results = bazel.run([...analyses, 'info used-heap-size-after-gc', 'clean', build]);
    return {
      // The first two warm the server up.
      analysis: median(
        results.slice(4, analyses.length).flatMap(({ ms }, at) => (at % 2 ? ms : [])),
      ),
      heap: Number.parseInt(results[analyses.length]?.output ?? '', 10),
      build: results.at(-1)?.ms ?? NaN,
    };
  });
  if (!stock || !ours) return;
  printTable('500 tests, 100 wheels', [
    ['', STOCK.label, OURS.label],
    [
      'loading and analysis',
      formatTime(stock.analysis),
      formatRatio(ours.analysis, stock.analysis),
    ],
    [
      'heap after analysis',
      `${stock.heap} MB`,
      `${ours.heap} MB (${(ours.heap / stock.heap).toFixed(2)}x)`,
    ],
    ['clean build', formatTime(stock.build), formatRatio(ours.build, stock.build)],
  ]);
}

function addSmallTests(bazel: Bazel, name: string, tests: number, count: number): void {
  const { wheels, program } = madeUpWheels(`${bazel.workspace}/../sources`, count, 3);
  const deps = Object.entries(wheels).map(([wheel, files]) => bazel.addWheel(wheel, files));
  bazel.addTests(name, tests, `import unittest\n${program}`, deps);
}

function compare(bazel: Bazel, name: string, title: string, sides: Side[]): ChartGroup {
  const results = sides.map((side) => ({ label: side.label, ...bazel.timeTests(name, side) }));
  const stock = results[0]?.testMs ?? NaN;
  printTable(title, [
    ['', 'bazel test', 'clean build'],
    ...results.map(({ label, testMs, buildMs }) => [
      label,
      formatRatio(testMs, stock),
      formatTime(buildMs),
    ]),
  ]);
  return { title, bars: results.map(({ label, testMs }) => ({ label, ms: testMs })) };
}
