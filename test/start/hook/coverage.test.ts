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
  const folder = `${app.root}/coverage`;
  const env = { COVERAGE_DIR: folder, COVERAGE_MANIFEST: write(`${app.root}/instrumented`, files) };
  return {
    env,
    reports: () => readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, 'utf8')),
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
