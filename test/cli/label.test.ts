import { existsSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { expectRefusal, symlink, test, write } from '../support/app.js';

/** Gives the options that run a command in a package of a workspace, where Bazel is a script. */
function inWorkspace(app, { name = 'bazel', outputs = ['src/tool.py', 'bin/app/tool'] } = {}) {
  app.main('').build();
  write(`${app.root}/ws/MODULE.bazel`, '');
  write(`${app.root}/ws/app/BUILD`, '');
  const files = outputs
    .map((path) => path.split('/'))
    .map((parts) => ({
      name: parts.slice(1).join('/'),
      pathPrefix: [parts[0]],
    }));
  const events = [
    { workspaceInfo: { localExecRoot: app.root } },
    { id: { namedSet: { id: '1' } }, namedSetOfFiles: { files } },
    { id: { namedSet: { id: '0' } }, namedSetOfFiles: { fileSets: [{ id: '1' }] } },
    { completed: { outputGroup: [{ name: 'default', fileSets: [{ id: '0' }] }] } },
  ];
  write(`${app.root}/events`, events.map((event) => `${JSON.stringify(event)}\n`).join(''));
  const script = `#!/bin/sh
for word; do case $word in --build_event_json_file=*) file=\${word#*=} ;; esac; done
echo "$PWD $1 $word" >>${app.root}/calls
case $word in *broken) exit 1 ;; esac
echo chatter
cat ${app.root}/events >"$file"
`;
  const tools = app.tools(
    'cat',
    ...(name ? [{ [name]: write(`${app.root}/fake`, script, 0o755) }] : []),
  );
  return { cwd: `${app.root}/ws/app`, env: { PATH: tools } };
}

const calls = (app) => readFileSync(`${app.root}/calls`, 'utf8');

test.for(['//app:tool', ':tool', '@repo//tool', 'sub:tool'])(
  '%s is built in the working directory, and stands for its executable',
  async (label, { app }) => {
    const { stdout } = await app.cli(['explain', label, '--json'], inWorkspace(app));
    expect(JSON.parse(stdout).runfiles.root).toBe(app.runfiles);
    expect(calls(app)).toBe(`${app.root}/ws/app build ${label}\n`);
  },
);

test.for([
  [['check', ':tool']],
  [['venv', ':tool', 'venv']],
  [['prepare', ':tool']],
  [['pack', ':tool', '-o', 'tool.pyz']],
  [['plan', ':tool', '-o', 'plan']],
  [['rlocation', '_main/app/tool.py', '--binary', ':tool']],
])('%j takes a label, also with bazelisk alone', async ([args], { app }) => {
  const result = await app.cli(args, inWorkspace(app, { name: 'bazelisk' }));
  expect(result).toMatchObject({ exitCode: 0, stderr: 'chatter' });
});

test('under bazel run, a label is relative to where that was typed', async ({ app }) => {
  const { cwd, env } = inWorkspace(app);
  await app.cli(['explain', ':tool'], { env: { ...env, BUILD_WORKING_DIRECTORY: cwd } });
  expect(calls(app)).toBe(`${cwd} build :tool\n`);
});

test('a file that is named like a label is that file', async ({ app }) => {
  const options = inWorkspace(app);
  symlink(app.binary, `${options.cwd}/:tool`);
  for (const path of [':tool', `/${app.binary}`])
    expect(await app.cli(['explain', path], options)).toMatchObject({ exitCode: 0 });
  expect(existsSync(`${app.root}/calls`)).toBe(false);
});

test('a label that is not one built program is refused', async ({ app }) => {
  const options = inWorkspace(app, { outputs: ['src/a.py', 'src/b.py'] });
  expectRefusal(await app.cli(['explain', ':broken'], options), ['did not build :broken']);
  for (const pattern of ['//...', '//app:all', ':*'])
    expectRefusal(await app.cli(['explain', pattern], options), ['a pattern'], 2);
  expect((await app.cli(['explain', ':lib'], options)).stderr).toContain('not one program: :lib');
  expectRefusal(await app.cli(['explain', ':tool'], { env: options.env }), ['Bazel workspace']);
});

test('with no Bazel, the last build is used with a warning', async ({ app }) => {
  const options = inWorkspace(app, { name: '' });
  symlink(`${app.root}/bin`, `${app.root}/ws/bazel-bin`);
  for (const label of [':tool', '//app:tool']) {
    expect(await app.cli(['explain', label], options)).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining('may be out of date'),
    });
  }
  for (const label of [':unbuilt', '@repo//app:tool'])
    expectRefusal(await app.cli(['explain', label], options), ['neither bazel nor bazelisk']);
});
