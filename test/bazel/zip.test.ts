import { execa } from 'execa';
import { expect, test } from 'vitest';
import { remove, write } from '../support/app.js';
import { DIST } from '../support/machine.js';
import { digestOf } from '../support/zip.js';
import { useRules } from './rules/workspace.js';

const BUILD = `load("@pylaunch//bazel:defs.bzl", "py_binary", "pylaunch_zip")
py_binary(name = "tool", srcs = ["//rules:check.py", "beside.py"], imports = ["."], main = "//rules:check.py", deps = ["//rules/wheels:own", "//rules/wheels:vendored"])
pylaunch_zip(name = "plain", binary = ":tool")
py_binary(name = "edited", srcs = ["edited.py"], deps = ["@far//:pkg", "//rules/wheels:vendored", "//rules/wheels:unpacked"])
pylaunch_zip(name = "edited_app", binary = ":edited")
pylaunch_zip(name = "compiled", binary = ":tool", compile = True)
`;

const CODE = `print(compiles("vendored"), compiles("mine"), compiles("beside"), end=" ")
print(os.path.exists(sys.modules["vendored"].__path__[0] + "/templates/__init__.py"))`;

const { directory, workspace, attempt, bazel } = useRules();

test('pylaunch_zip is exact and carries the bytecode of wheels and libraries; compile adds the rest', async () => {
  write(`${workspace}/rules/zipped/BUILD.bazel`, BUILD);
  write(`${workspace}/rules/zipped/beside.py`, 'V = 1\n');
  await bazel('build', '//rules/zipped:plain', '//rules/zipped:compiled');
  const run = async (name) => {
    const env = { CODE, PYLAUNCH_CACHE: `${directory}/cache`, PYLAUNCH_NODE: '/absent' };
    return (await execa(`${workspace}/bazel-bin/rules/zipped/${name}.pyz`, { env })).stdout;
  };
  expect(await run('plain')).toBe('False False True False');
  expect(await run('compiled')).toBe('False False False False');
});

test('a wheel and the interpreter are deflated once, and the app is what the command packs', async () => {
  const [source, built] = ['', '/bazel-bin'].map((top) => `${workspace}${top}/rules/zipped`);
  const build = async (name) => {
    const { stderr, exitCode } = await attempt(
      'build',
      '--config=in_build',
      '-s',
      `//rules/zipped:${name}`,
    );
    expect(exitCode, stderr).toBe(0);
    return stderr.match(/(?<=action 'Deflating the files of )[^']+/g) ?? [];
  };
  write(`${source}/BUILD.bazel`, BUILD);
  write(`${source}/edited.py`, 'print(1)');
  expect(await build('plain')).toContainEqual(expect.stringContaining('python_component'));
  expect((await build('edited_app')).sort()).toEqual([
    '//rules/wheels:unpacked',
    expect.stringMatching(/^@@far[~+]\/\/:pkg$/),
  ]);
  write(`${source}/edited.py`, 'import far, unpacked, vendored; vendored.main()');
  expect(await build('edited_app')).toEqual([]);

  const env = { PYLAUNCH_CACHE: `${directory}/cache` };
  expect((await execa(`${built}/edited_app.pyz`, { env })).stdout).toBe('vendored');
  await execa('node', [`${DIST}/cli.mjs`, 'pack', `${built}/edited`, '-o', `${directory}/x.pyz`], {
    env,
  });
  expect(digestOf(`${built}/edited_app.pyz`)).toBe(digestOf(`${directory}/x.pyz`));
});

test('the hermetic sandbox gives the same app', async () => {
  write(`${workspace}/rules/zipped/BUILD.bazel`, BUILD);
  const mounts = ['/bin', '/etc', '/lib', '/lib64', '/usr'].map(
    (path) => `--sandbox_add_mount_pair=${path}`,
  );
  const app = `${workspace}/bazel-bin/rules/zipped/plain.pyz`;
  const digests = [];
  for (const flags of [[], ['--experimental_use_hermetic_linux_sandbox', ...mounts]]) {
    await bazel('build', '--config=in_build', ...flags, '//rules/zipped:plain');
    digests.push(digestOf(app));
    remove(app);
  }
  expect(digests[1]).toBe(digests[0]);
});
