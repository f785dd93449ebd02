// Runs the main file of a pytest_test as Bazel would, with no Bazel and no launcher.
import { mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { execa } from 'execa';
import { test as base } from './app.js';
import { symlink, write } from './layout.js';
import { BASIC_PATH, PROJECT, PYTHON, pytestPackages } from './machine.js';

const TEMPLATE = readFileSync(`${PROJECT}/bazel/pytest/main.py`, 'utf8');
const MAIN = '_main/t.pylaunch_pytest/pylaunch_main.py';

export class PytestTarget {
  srcs = [];
  options = [];

  constructor(
    readonly root,
    readonly packages,
  ) {
    this.workspace = `${root}/workspace`;
    this.repository = `${root}/t.runfiles/_main`;
    symlink(`${PROJECT}/bazel/pytest`, `${root}/t.runfiles/pylaunch`);
    for (const name of ['tmp', 'test-tmp']) mkdirSync(`${root}/${name}`);
  }

  /** Writes source files and their runfiles. Those named *_test.py are the srcs. */
  with(files) {
    for (const [path, text] of Object.entries(files)) {
      symlink(write(`${this.workspace}/${path}`, text), `${this.repository}/${path}`);
      if (path.endsWith('_test.py')) this.srcs.push(`_main/${path}`);
    }
    return this;
  }

  /** As `bazel test` does. */
  async test(args = [], env = {}) {
    const text = TEMPLATE.replace('%rlocationpath%', MAIN)
      .replace('%package%', '_main')
      .replace('%plugin%', 'pylaunch/pylaunch_pytest/__init__.py')
      .replace('["%files%"]', JSON.stringify(this.srcs))
      .replace('["%options%"]', JSON.stringify(this.options));
    const main = (this.main ??= write(`${dirname(this.repository)}/${MAIN}`, text));
    const { exitCode, all } = await execa(PYTHON, ['-B', main, '-s', ...args], {
      cwd: this.repository,
      env: {
        PATH: BASIC_PATH,
        PYTHONPATH: this.packages,
        PYTHONDONTWRITEBYTECODE: '1',
        // Without bytecode, pytest would compile each plugin in every run.
        PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1',
        PYTEST_PLUGINS: args.some((word) => word.startsWith('-n')) ? 'xdist.plugin' : undefined,
        TMPDIR: `${this.root}/tmp`,
        TEST_TMPDIR: `${this.root}/test-tmp`,
        TEST_WORKSPACE: '_main',
        ...env,
      },
      extendEnv: false,
      reject: false,
      all: true,
    });
    const ran = [...all.matchAll(/ran-(\w+)-/g)].map(([, name]) => name).sort();
    return { exitCode, output: all, ran };
  }

  /** As `bazel run` does. */
  run(args = [], env = {}) {
    const { workspace } = this;
    const places = { BUILD_WORKSPACE_DIRECTORY: workspace, BUILD_WORKING_DIRECTORY: workspace };
    return this.test(args, { ...places, ...env });
  }
}

export const test = base.extend({
  target: ({ directory, skip }, use) => use(new PytestTarget(directory, pytestPackages({ skip }))),
});
