import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { test, write } from '../../support/app.js';
import { coverageTool, needs } from '../../support/machine.js';

function instrument(app, skip, files = 'app/lib.py\n') {
  app.python = '/usr/bin/python3';
  app.entries.set(
    'cov/coverage',
    needs({ skip }, coverageTool(), 'python3-coverage').replace('/__main__.py', ''),
  );
  app.fields.coverage_tool = '_main/../cov/coverage/__main__.py';
  app.file('_main/app/lib.py', 'def used():\n    return 1\ndef unused():\n    return 2\n');
  const directory = `${app.root}/coverage`;
  const env = {
    COVERAGE_DIR: directory,
    COVERAGE_MANIFEST: write(`${app.root}/instrumented`, files),
  };
  return {
    env,
    reports: () =>
      readdirSync(directory).map((name) => readFileSync(`${directory}/${name}`, 'utf8')),
  };
}

test("each process writes its own lcov, with Bazel's paths, and keeps its status", async ({
  app,
  skip,
}) => {
  const { env, reports } = instrument(app, skip);
  app
    .main(
      'import os, sys; from app import lib; lib.used(); os.chdir("/"); print(__name__, sys.argv[1:], os.getpid()); sys.exit(3)',
    )
    .build();
  for (const argument of ['-a', '--b']) {
    const child = app.run({ env, args: [argument] });
    expect(await child).toMatchObject({
      exitCode: 3,
      stdout: `__main__ ['${argument}'] ${child.pid}`,
      stderr: '',
    });
  }
  expect(reports()).toHaveLength(2);
  for (const report of reports()) {
    expect(report.match(/^SF:.*/gm)).toEqual(['SF:app/lib.py']);
    expect(report).toMatch(/^DA:2,1[^]*^DA:4,0/m);
  }
});

test('an empty result is no failure, and sys.path is as without coverage', async ({
  app,
  skip,
}) => {
  const { env } = instrument(app, skip, '');
  app.main('import sys; print(sys.path[:7])').build();
  await app.prints(await app.output(), { env });
});

test('without a tool the program just runs, and a missing tool is explained', async ({ app }) => {
  const env = { COVERAGE_DIR: app.root };
  await app.withDependency().build().prints('ok', { env });
  await app.refuses(['coverage tool', '/absent/cov'], {
    env: { ...env, PYTHON_COVERAGE: '/absent/cov' },
  });
});

test.for([
  [
    'a child Python',
    'subprocess.run([sys.executable, "-c", "from app import lib; lib.used()"], cwd="/")',
  ],
  [
    'a forked worker',
    'p = multiprocessing.get_context("fork").Process(target=work); p.start(); p.join()',
  ],
  ['a file that is run by its real path', 'runpy.run_path(os.path.realpath(lib_file))["used"]()'],
])('what %s runs is counted', async ([, code], { app, skip }) => {
  const { env, reports } = instrument(app, skip);
  app.main(`import multiprocessing, os, runpy, subprocess, sys
lib_file = os.path.dirname(__file__) + "/lib.py"
def work():
    from app import lib
    lib.used()
${code}`);
  expect(await app.build().output({ env })).toBe('');
  expect(reports()).toEqual([expect.stringMatching(/^SF:app\/lib.py\n[^]*^DA:2,1[^]*^DA:4,0/m)]);
});

test("the user's settings apply, with paths as in the workspace", async ({ app, skip }) => {
  const { env, reports } = instrument(app, skip, 'app/lib.py\napp/generated.py\n');
  app.file('_main/app/generated.py', 'V = 1\n');
  app.file('_main/.coveragerc', '[run]\nomit = app/gen*\n[report]\nexclude_lines = def unused\n');
  app.main('from app import generated, lib; lib.used()').build();
  await app.output({ env, cwd: `${app.runfiles}/_main` });
  const [report] = reports();
  expect(report.match(/^SF:.*/gm)).toEqual(['SF:app/lib.py']);
  // Old releases of coverage list a line that has run even if it is excluded.
  expect(report.match(/^DA:[^3],\d/gm)).toEqual(['DA:1,1', 'DA:2,1']);
});

test('a tool such as pytest-cov can measure a directory of the runfiles', async ({ app, skip }) => {
  instrument(app, skip);
  app.imports.push('cov');
  app.main(`import _pylaunch_site, coverage
_pylaunch_site.load("coverage_paths").keep_runfiles_paths_in_all_processes()
measuring = coverage.Coverage(source=["app"], data_file=None)
measuring.start()
from app import lib
lib.used()
measuring.stop()
measuring.report(include=["app/lib.py"])`);
  expect(await app.build().output({ cwd: `${app.runfiles}/_main` })).toMatch(
    /^app\/lib.py +4 +1 +75%/m,
  );
});
