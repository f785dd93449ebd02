import { readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { symlink, test, write } from '../../support/app.js';
import { expand } from '../../support/layout.js';
import { PYTHON } from '../../support/machine.js';

const STUBS = {
  python: `%shebang%
from __future__ import print_function
import os, sys
'''Three quotes, a \\backslash, and "%target%".'''
LINES = """%interpreter_args%"""
if __name__ == "__main__":
    print(__file__, sys.argv[0], sys.path[0], sys.flags.optimize, repr(LINES), flush=True)
    os.execv('%python_binary%', ['%python_binary%', os.environ["MAIN"]] + sys.argv[1:])
`,
  shell: `#!/usr/bin/env bash
set -e
lines=(
%interpreter_args%
)
echo "$0" '''three'' quotes' \\\\ "\${lines[@]}"
exec '%python_binary%' "$MAIN" "$@"
`,
};

const REPORT = `import os, sys
print(sys.argv[1:], sys.stdin.read(), os.environ.pop("PID") == str(os.getpid()), os.listdir("/dev/fd"))
print(sorted(item for item in os.environ.items() if item[0] != "_"))
sys.exit(7)`;

const WARNING =
  /^pylaunch: warning: \/\/app:tool .* stock stub; for a venv, .*@pylaunch\/\/bazel:defs.bzl$/;

/** Builds the app with a stub inside, as stock_stub.bzl does. Gives the text of the stub alone. */
function buildWithStub(app, { language = 'python', choice = 'auto', shebang, form } = {}) {
  const fields = {
    shebang: shebang ?? '#!/usr/bin/env python3',
    target: '@@//app:tool',
    python_binary: PYTHON,
    interpreter_args: '-B\n-u',
  };
  const stub = expand(STUBS[language], fields);
  Object.assign(app.fields, {
    pylaunch_without_plan: choice,
    pylaunch_stock_language: language,
    pylaunch_stock_stub: expand(STUBS[language].replaceAll("'", '@pylaunch:quote@'), fields),
  });
  app.build(form);
  return stub;
}

function withoutNode(app, changes = {}) {
  const PATH = app.tools('bash', { python3: PYTHON });
  return { PATH, MAIN: app.entries.get(app.mainPath), ...changes };
}

/** What the command does with the launcher at the binary's place, and then with the stub there. */
async function compare(app, stub, command, env) {
  const script = 'export PID=$$; exec "$@" 5</dev/null';
  const args = ['-c', script, 'bash', ...command, 'a b', '', '-c', '*'];
  const run = () => app.run({ file: '/bin/bash', args, env, input: 'input' });
  const ours = await run();
  write(app.binary, stub, 0o555);
  const stock = await run();
  expect(stock.stdout).toContain("['a b', '', '-c', '*'] input True");
  expect([ours.exitCode, ours.stdout]).toEqual([7, stock.stdout]);
  return ours.stderr;
}

describe.for(['python', 'shell'])('with no Node, a stock stub in %s', (language) => {
  test('runs as it would have alone, after one warning', async ({ app }) => {
    const stub = buildWithStub(app.main(REPORT), { language });
    expect(await compare(app, stub, [app.binary], withoutNode(app))).toMatch(WARNING);
  });

  test('gets what an outer launcher added to the environment', async ({ app }) => {
    const stub = buildWithStub(app.main(REPORT), { language });
    const env = withoutNode(app, {
      LD_LIBRARY_PATH: '/added',
      DYLD_LIBRARY_PATH: '/added:/own',
      PYLAUNCH_ADDED_LIBRARY_PATH: '/added',
      'db.host': 'here',
    });
    env.PATH = `/cache/pylaunch-v1/venvs/outer/bin:${env.PATH}`;
    await compare(app, stub, ['../bin/app/tool'], env);
  });

  test('is also reached by a symlink, and by a shell that is not bash', async ({ app }) => {
    buildWithStub(app.main('print("ran")'), { language });
    const file = symlink(app.binary, `${app.root}/link`);
    for (const options of [{ file }, { file: '/bin/sh', args: [file] }]) {
      const { stdout } = await app.run({ ...options, env: withoutNode(app) });
      expect(stdout).toMatch(new RegExp(`^${file} .*\nran$`));
    }
  });
});

test.for(['#!/usr/bin/env -S python3 -O -X "a b"', `#! ${PYTHON} -O`])(
  'the shebang %s is followed',
  async (shebang, { app }) => {
    const stub = buildWithStub(app.main(REPORT), { shebang });
    await compare(app, stub, [app.binary], withoutNode(app));
  },
);

test('a Python that is given the binary runs the stub, whatever the shebang', async ({ app }) => {
  const stub = buildWithStub(app.main(REPORT), { shebang: '#!/absent/python' });
  await compare(app, stub, [PYTHON, app.binary], withoutNode(app));
});

test('a Python that is given the binary leaves a stub in shell to the shell', async ({ app }) => {
  buildWithStub(app.main('print("ran")'), { language: 'shell' });
  const { stdout } = await app.run({ file: PYTHON, args: [app.binary], env: withoutNode(app) });
  expect(stdout).toBe(`${app.binary} three quotes \\ -B -u\nran`);
});

test('a stub in shell opens the zip behind it', async ({ app }) => {
  app.fields = { is_zipfile: '1', stage2_bootstrap: '_main/stage2.py' };
  const stub = buildWithStub(app.main(REPORT), { language: 'shell' });
  write(app.binary, `${readFileSync(app.binary, 'utf8')}PK\0\0`, 0o555);
  const env = withoutNode(app, { PATH: app.tools('bash', 'unzip') });
  expect(await compare(app, stub, [app.binary], env)).toBe('');
});

test.for([
  ['is too old', 'exit 0'],
  ['is a shim that starts none', 'exit 126'],
])('a node on PATH that %s counts as none', async ([, script], { app }) => {
  const stub = buildWithStub(app.main(REPORT));
  const node = write(`${app.root}/node`, `#!/bin/sh\n${script}\n`, 0o755);
  const env = withoutNode(app, { PATH: app.tools('bash', { node, python3: PYTHON }) });
  expect(await compare(app, stub, [app.binary], env)).toMatch(WARNING);
});

test.for([
  ['k8-opt-exec-ST-1/bin/tool', {}, /^$/],
  ['k8-opt-exec-ST-1/bin/tool', { TEST_TMPDIR: '/tmp/test' }, WARNING],
  ['k8-fastbuild/bin/my-executor/bin/tool', {}, WARNING],
])('only a build tool is silent: bazel-out/%s with %j', async ([path, env, said], { app }) => {
  buildWithStub(app.main(''));
  const file = symlink(app.binary, `${app.root}/bazel-out/${path}`);
  const { exitCode, stderr } = await app.run({ file, env: withoutNode(app, env) });
  expect([exitCode, stderr]).toEqual([0, expect.stringMatching(said)]);
});

test('with Node, the binary gets its venv, and its errors stay errors', async ({ app }) => {
  buildWithStub(app.withDependency());
  await app.prints('ok');
  buildWithStub(app.settings('{'));
  await app.refuses(['not valid JSON']);
});

test('`stock` is silent and looks for no Node, and leaves a plan in force', async ({ app }) => {
  const stub = buildWithStub(app.main(REPORT), { choice: 'stock' });
  const node = write(`${app.root}/node`, '#!/bin/sh\necho started >&2\n', 0o755);
  expect(await compare(app, stub, [app.binary], withoutNode(app, { PYLAUNCH_NODE: node }))).toBe(
    '',
  );
  buildWithStub(app.withDependency(), { choice: 'stock', form: { planned: true } });
  await app.prints('ok');
});

describe.for([
  ['auto', 'cannot find Node'],
  ['stock', 'stock stub would ignore'],
])('with `%s`, the stock stub is not used', ([choice, words]) => {
  test.for([{}, { tree: false }])('for a binary with settings, in %j', async (form, { app }) => {
    buildWithStub(app.main('').settings({ isolated: true }), { choice, form });
    await app.refuses([words], { env: withoutNode(app) });
  });

  test('for the inner binary of a macro, whose outer one has settings', async ({ app }) => {
    app.fields = { target: '@@//app:_tool' };
    buildWithStub(app.main('').settings({ isolated: true }), { choice });
    await app.refuses([words], { env: withoutNode(app) });
  });

  test.for(['PYLAUNCH_PREPARE', 'PYLAUNCH_AS_PYTHON'])('under %s', async (name, { app }) => {
    buildWithStub(app.main(''), { choice });
    await app.refuses([words], { env: withoutNode(app, { [name]: '1' }) });
  });

  test('in place of a bad plan', async ({ app }) => {
    app.main('').file(`${app.runfilesPath}.launch.plan`, 'not a plan');
    buildWithStub(app, { choice });
    await app.refuses(['tool.launch.plan'], { env: withoutNode(app) });
  });
});

test('an absent PYLAUNCH_NODE is refused', async ({ app }) => {
  buildWithStub(app.main(''));
  await app.refuses(['/absent'], { env: withoutNode(app, { PYLAUNCH_NODE: '/absent' }) });
});
