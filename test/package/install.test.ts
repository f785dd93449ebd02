import { cpSync, existsSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect } from 'vitest';
import { symlink, test, write } from '../support/app.js';
import { PROJECT } from '../support/machine.js';

/** The working tree as a commit of its own, so that no test rebuilds the dist that others use. */
async function snapshot(directory) {
  const { stdout } = await execa('git', ['ls-files', '-coz', '--exclude-standard'], {
    cwd: PROJECT,
  });
  for (const file of stdout.split('\0').filter((each) => each && existsSync(`${PROJECT}/${each}`)))
    cpSync(`${PROJECT}/${file}`, `${directory}/${file}`);
  const git = (...args) =>
    execa(
      'git',
      [
        '-c',
        'user.name=test',
        '-c',
        'user.email=test@example.invalid',
        '-c',
        'commit.gpgsign=false',
        ...args,
      ],
      { cwd: directory },
    );
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'snapshot']]) await git(...args);
}

test.for(['a tarball', 'git'])(
  'installed from %s, the command and the library work',
  { timeout: 600_000 },
  async (kind, { directory }) => {
    const [source, cwd] = [`${directory}/source`, `${directory}/user`];
    await snapshot(source);
    let wanted = `git+file://${source}`;
    if (kind === 'a tarball') {
      symlink(`${PROJECT}/node_modules`, `${source}/node_modules`);
      wanted = `${source}/${(await execa('npm', ['pack', '--silent'], { cwd: source })).stdout}`;
    }
    write(`${cwd}/package.json`, '{}');
    const run = async (file, ...args) =>
      (await execa(file, args, { cwd, env: { PYLAUNCH_CACHE: `${directory}/cache` } })).stdout;
    await run('npm', 'install', '--prefer-offline', wanted);

    write(`${cwd}/tool.runfiles/_main/tool.py`, 'print("ran")');
    await run('node_modules/.bin/pylaunch', 'stub', '--main', '_main/tool.py', '-o', 'tool');
    expect(await run('./tool')).toBe('ran');
    expect(
      ['MODULE.bazel', 'BUILD.bazel', 'bazel/defs.bzl', 'launch.schema.json'].filter(
        (file) => !existsSync(`${cwd}/node_modules/pylaunch/${file}`),
      ),
    ).toEqual([]);

    const code = `import { Runfiles } from 'pylaunch/runfiles';
const path: string | undefined = Runfiles.fromDirectory('/r').rlocation('a/b');
// @ts-expect-error The types are real, not any.
void (() => Runfiles.fromDirectory(1));
console.log(path);`;
    for (const name of ['esm.mts', 'cjs.cts']) write(`${cwd}/${name}`, code);
    await run(
      `${PROJECT}/node_modules/.bin/tsc`,
      '--strict',
      '--module',
      'node16',
      'esm.mts',
      'cjs.cts',
    );
    expect([await run('node', 'esm.mjs'), await run('node', 'cjs.cjs')]).toEqual([
      '/r/a/b',
      '/r/a/b',
    ]);
  },
);

test("the README's example runs", async ({ app }) => {
  const { stdout } = await execa('npm', ['run', '--silent', 'example'], {
    cwd: PROJECT,
    env: { PYLAUNCH_CACHE: app.cache },
  });
  expect(stdout).toMatch(/^Hello from greeter 1.0$/);
});

// Bazel's own root in CI has no git and no registry, so this does what the override does.
test(
  'a checkout is a whole Bazel module after the patch_cmds of the documented git_override',
  { timeout: 600_000 },
  async ({ directory }) => {
    const guide = readFileSync(`${PROJECT}/docs/guides/adopt.md`, 'utf8');
    const [, command] = /git_override\(.*patch_cmds = \["(.*)"\]/.exec(guide);
    await snapshot(directory);
    await execa('bash', ['-c', command], {
      cwd: directory,
      env: { npm_config_prefer_offline: '1' },
    });
    const builds = ['BUILD.bazel', 'bazel/BUILD.bazel', 'bazel/private/BUILD.bazel'];
    const texts = builds.map((file) => readFileSync(`${directory}/${file}`, 'utf8'));
    const built = texts.join().match(/dist\/[\w.-]+/g);
    expect(built).toContain('dist/launcher');
    expect(built.filter((file) => !existsSync(`${directory}/${file}`))).toEqual([]);
    expect(readFileSync(`${directory}/.bazelignore`, 'utf8')).toMatch(/^node_modules$/m);
  },
);
