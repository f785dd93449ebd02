import { chmodSync, cpSync, existsSync, mkdirSync, realpathSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { pathsUnder } from '../support/app.js';
import { IS_ROOT, needs, NOBODY } from '../support/machine.js';
import { useRules } from './rules/workspace.js';

const { directory, workspace, attempt, bazel } = useRules();

test.for([
  ['the example', 16, ['--test_env=PYLAUNCH_NODE=', '--', '//...', '-//rules/...']],
  ['the checks of the rules', 32, ['//rules/checks:all']],
  ['an in-build runtime', 2, ['--config=in_build', '//in_build:all', '//namespaces:all']],
])('a remote server builds and runs %s', async ([, count, targets], context) => {
  const server = needs(context, process.env.REMOTE_EXECUTOR, 'the server of .ci/with-remote');
  const flags = [`--remote_executor=${server}`, '--spawn_strategy=remote'];
  const { stdout, stderr } = await attempt('test', '-k', ...flags, ...targets);
  expect(stdout.match(/ PASSED in /g), stdout + stderr).toHaveLength(count);
  expect(stderr).toMatch(/^INFO: \d+ processes: (\d+ (\w+ cache hit|internal), )*\d+ remote\.$/m);
});

test('a binary from a tar runs as another user, in a root directory with only bash', async (context) => {
  needs(context, IS_ROOT, 'root');
  await bazel('build', '--config=in_build', '//rules/checks:everything');
  const [root, tar] = [`${directory}/root`, `${directory}/layer.tar`];
  // As image rules do: copies, with one mtime, owner and mode, and no manifest.
  await execa('tar', [
    ...['--create', '--dereference', '--hard-dereference', `--file=${tar}`, '--exclude=MANIFEST'],
    ...['--mtime=@1672560000', '--owner=0', '--group=0', '--mode=0755'],
    ...[`--directory=${workspace}/bazel-bin/rules/checks`, 'everything', 'everything.runfiles'],
  ]);
  for (const path of ['app', 'dev', 'tmp']) mkdirSync(`${root}/${path}`, { recursive: true });
  await execa('tar', ['--extract', `--file=${tar}`, `--directory=${root}/app`]);
  await addBaseImage(root);

  const code = `import ctypes, mine
for name in ['custom', 'far', 'flat', 'unpacked', 'vendored']: installed(name)
print(os.getuid(), compiles('colorsys'), ctypes.CDLL(RUNFILES + '/_main/rules/wheels/ext/ext.so').answer())`;
  const launch = [`--userspec=${NOBODY.uid}:${NOBODY.gid}`, root, '/app/everything'];
  const options = { env: { CODE: code, PATH: '/usr/sbin:/usr/bin:/bin' }, extendEnv: false };
  for (const time of ['cold', 'warm']) {
    const { stdout, stderr } = await execa('chroot', launch, options);
    expect({ stdout, stderr }, time).toEqual({ stdout: `${NOBODY.uid} False 42`, stderr: '' });
  }
});

/** Bash, and the system's libraries that it and the Python in the tar load. */
async function addBaseImage(root) {
  const native = pathsUnder(root).filter((path) => /(\.so|\/bin\/python3)$/.test(path));
  const { stdout } = await execa('ldd', ['/bin/bash', ...native], { reject: false });
  for (const path of new Set(['/bin/bash', ...stdout.match(/\/\S+(?= \(0x)/g)]))
    if (!existsSync(root + path)) cpSync(realpathSync(path), root + path);
  await execa('mknod', ['--mode=666', `${root}/dev/null`, 'c', '1', '3']);
  chmodSync(`${root}/tmp`, 0o1777);
}
