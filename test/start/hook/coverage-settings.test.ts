// `bazel coverage` with current releases of coverage.py, under the settings that people have.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { test, write } from '../../support/app.js';
import { pytestPackages } from '../../support/machine.js';

const LIBRARY = `def used(flag=True):
    if flag:
        return 1
    return 2
`;
const RAN_ONE_BRANCH = /^DA:3,1[^]*^DA:4,0[^]*^BRH:1$/m;

const inPool = (method) =>
  `with multiprocessing.get_context("${method}").Pool(2) as pool: pool.map(work, [1, 2])`;
const CHILDREN = {
  'a forked process':
    'p = multiprocessing.get_context("fork").Process(target=work); p.start(); p.join()',
  'a subprocess': 'subprocess.run([sys.executable, "-c", "from app import lib; lib.used()"])',
  'a pool that forks': inPool('fork'),
  'a pool that spawns': inPool('spawn'),
  'a pool with a fork server': inPool('forkserver'),
};
const SETTINGS = ['concurrency = multiprocessing', 'patch = fork', 'patch = subprocess'];

describe.each(['newest', 'older'])('with the %s coverage.py', (age) => {
  async function measure({ app, skip }, code, files = {}) {
    app.entries.set('tools/packages', pytestPackages({ skip }, age));
    app.imports.push('tools/packages');
    app.fields.coverage_tool = '_main/../tools/packages/coverage/__main__.py';
    for (const [path, text] of Object.entries({ 'app/lib.py': LIBRARY, ...files }))
      app.file(`_main/${path}`, text);
    app.main(`import multiprocessing, subprocess, sys
def work(*_):
    from app import lib
    lib.used()
if __name__ == "__main__":
    ${code}`);
    const reports = `${app.root}/coverage`;
    const manifest = write(`${app.root}/instrumented`, 'app/lib.py\n');
    const env = {
      COVERAGE_DIR: reports,
      COVERAGE_MANIFEST: manifest,
      PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1',
    };
    const output = await app.build().output({ env, cwd: `${app.runfiles}/_main` });
    const [name] = readdirSync(reports);
    return { output, lcov: readFileSync(`${reports}/${name}`, 'utf8') };
  }

  test.for(Object.keys(CHILDREN))('what %s runs is counted', async (child, { app, skip }) => {
    expect((await measure({ app, skip }, CHILDREN[child])).lcov).toMatch(RAN_ONE_BRANCH);
  });

  test.for(SETTINGS)('children are counted under "%s"', async (setting, { app, skip }) => {
    const code = `${CHILDREN['a forked process']}; ${CHILDREN['a subprocess'].replace('used()', 'used(0)')}`;
    const { lcov } = await measure({ app, skip }, code, { '.coveragerc': `[run]\n${setting}\n` });
    expect(lcov).toMatch(/^DA:3,1[^]*^DA:4,1[^]*^BRH:2$/m);
  });

  test.for([
    ['[tool.other]\nbranch = "main"\n[tool.coverage.report]\nprecision = 1\n', true],
    ['[tool.coverage]\nrun = { branch = false }\n', false],
  ])('with %j, branches are measured: %s', async ([toml, hasBranches], { app, skip }) => {
    const { lcov } = await measure({ app, skip }, 'work()', { 'pyproject.toml': toml });
    expect([lcov.includes('DA:3,1'), lcov.includes('BRDA')]).toEqual([true, hasBranches]);
  });

  test.for([
    [['--cov=app'], 'work()'],
    [['--cov=other', '--cov-branch'], 'work()'],
    [['--cov=other', '-pxdist.plugin', '-n1'], 'work()'],
    [['--cov=other'], inPool('fork')],
  ])('pytest-cov with %j and Bazel both count `%s`', async ([options, call], { app, skip }) => {
    const files = {
      'other/mine.py': 'V = 1\n',
      'a_test.py': `import multiprocessing, other.mine
from app.lib import used as work
def test_it():
    ${call}`,
    };
    const words = JSON.stringify(['-ppytest_cov.plugin', 'a_test.py', ...options]);
    const { output, lcov } = await measure(
      { app, skip },
      `import pytest; pytest.main(${words})`,
      files,
    );
    expect(lcov).toMatch(RAN_ONE_BRANCH);
    const isOfApp = options.includes('--cov=app');
    expect(output).toMatch(isOfApp ? /^app\/lib.py +4 +1 +75%/m : /^other\/mine.py +1 +0 .*100%/m);
    expect(output).not.toContain(isOfApp ? 'other/mine.py' : 'app/lib.py');
  });
});
