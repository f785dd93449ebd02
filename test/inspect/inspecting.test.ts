import { existsSync, realpathSync } from 'node:fs';
import { expect } from 'vitest';
import { expectRefusal, test, write } from '../support/app.js';
import { makeElf } from '../support/elf.js';
import { EXTENSION_SUFFIX, PYTHONS } from '../support/machine.js';
import { withExtension } from '../support/native.js';
import { packAlone } from '../support/zip.js';

const json = async (app, ...args) => JSON.parse((await app.cli([...args, '--json'])).stdout);

function withTwoVersions(app) {
  app.wheel('proto', { 'proto/__init__.py': '' }, { version: '1.0', repository: 'hub_a' });
  app.wheel('proto', { 'proto/__init__.py': '#' }, { version: '2.0', repository: 'hub_b' });
  return app;
}

test.for(PYTHONS)(
  'explain gives the very sys.path, command and variables of a launch on %s',
  async (python, { app }) => {
    app.python = python;
    app.importRoot('_main/early', { 'a.py': '' });
    app.wheel('sdk', { 'sdk.pth': 'inner\r\nabsent\ninner/\n', 'inner/a.py': '' });
    app.wheel('ns', { 'ns-1.0-nspkg.pth': 'left_out\n', 'left_out/a.py': '' });
    app.wheel('bazel_runfiles', { 'runfiles/__init__.py': '#' });
    app.file('_main/libs/liba.so');
    app.main(
      'import json, os, sys; print(json.dumps([sys.path, open("/proc/self/cmdline").read().split("\\0")[:-1], dict(os.environ)]))',
    );
    app
      .settings({ env: { A: 'a b' }, interpreterArgs: ['-u'], libraryPaths: ['_main/libs'] })
      .build();
    const { sysPath, command, variables } = await json(app, 'explain', app.binary);
    // From 3.15, Python itself warns of the absent directory.
    const [path, actual, env] = JSON.parse((await app.run()).stdout);
    // conda-forge patches its 3.15 to add this directory, although it does not exist.
    const usual = path.filter((entry) => !entry.endsWith('/lib/python/site-packages'));
    expect([sysPath.map((entry) => entry.path), command]).toEqual([usual, actual]);
    expect(env).toMatchObject(variables);
    expect(Object.keys(variables)).toEqual(
      expect.arrayContaining(['A', 'LD_LIBRARY_PATH', 'PATH', 'RUNFILES_DIR']),
    );
  },
);

test.for(['binary', 'zip app'])(
  'explain shows conflicts and the library tree of a %s, and runs nothing',
  async (kind, { app }) => {
    withExtension(withTwoVersions(app), `open("${app.root}/ran", "w")`).settings({
      onConflict: 'ignore',
    });
    app.wheel('noisy', { 'noisy.pth': `import os; open("${app.root}/ran", "w")\n` });
    app.file(
      '_main/app/broken.so',
      makeElf({ needed: ['libabsent.so.1'], cpu: process.arch === 'x64' ? 62 : 183 }),
    );
    const { stdout } = await app.cli([
      'explain',
      kind === 'binary' ? app.build().binary : await packAlone(app),
    ]);
    expect(stdout).toMatch(/proto +1.0 +hub_a\n/);
    expect(stdout).toContain('proto: 1.0 from hub_a wins over 2.0 from hub_b');
    expect(stdout).toContain('└─ libabsent.so.1  not found');
    expect(stdout).toMatch(
      /├─ libmid.so {2}\$RUNFILES\/_main\/y\/libmid.so \(inferred\)\n {2}│ {2}└─ libbase.so/,
    );
    expect(existsSync(`${app.root}/ran`)).toBe(false);
  },
);

test('explain --import names the file that Python takes, and what it hides', async ({ app }) => {
  app.implicitInits(
    `${app.importRoot('_main/early', { 'json.py': '', 'ns/own.py': '', 'core/extra.py': '' })}/ns`,
    '_main/early/core',
  );
  withTwoVersions(app).wheel('w', { 'ns/own.py': '', 'ns/theirs.py': '', 'core/__init__.py': '' });
  app
    .main(
      'import importlib.util as u, os, sys; print(os.path.realpath(u.find_spec(sys.argv[1]).origin))',
    )
    .settings({ onConflict: 'ignore' })
    .build();
  const hidden = {
    json: '_main/early/json.py',
    proto: 'hub_b/site-packages/proto/__init__.py',
    'ns.own': 'pypi_w/site-packages/ns/own.py',
    'ns.theirs': '',
    core: '',
    'core.extra': '',
  };
  for (const [module, loser] of Object.entries(hidden)) {
    const { file, hides } = await json(app, 'explain', app.binary, '--import', module);
    expect(realpathSync(file)).toBe(await app.output({ args: [module] }));
    expect(hides).toEqual(loser ? [`${app.runfiles}/${loser}`] : []);
  }
  expect(await json(app, 'explain', app.binary, '--import', 'ns')).toMatchObject({
    kind: 'namespace',
    folders: { length: 2 },
  });
  expect(await app.cli(['explain', app.binary, '--import', 'absent.x'])).toMatchObject({
    exitCode: 1,
    stdout: 'absent.x cannot be imported',
  });
});

test('check passes a sound binary, whose lock may hold more', async ({ app }) => {
  app.wheel(
    'a',
    {},
    {
      metadata:
        'Requires-Dist: b[x] (>=1)\nRequires-Dist: gone ; extra == "unused"\nRequires-Dist: gone; os_name == "nt"\n\nRequires-Dist: prose',
    },
  );
  app.wheel(
    'b',
    { [`b${EXTENSION_SUFFIX}`]: '', 'b.cpython-27-other.so': '' },
    { version: '2.0rc1' },
  );
  const lock = write(
    `${app.root}/requirements.txt`,
    'a==1\nB==2.0rc1\nunused==3\na==9 ; python_version < "3"\n',
  );
  expect(await app.cli(['check', withExtension(app).build().binary, '--lock', lock])).toMatchObject(
    { exitCode: 0, stdout: `${lock} covers 2 of 2 distributions\n@@//app:tool: no findings` },
  );
});

test('check reports each kind of finding', async ({ app }) => {
  withTwoVersions(app).wheel(
    'a',
    { 'x.cpython-27-other.so': '' },
    { metadata: 'Requires-Python: <3\nRequires-Dist: proto>=2\nRequires-Dist: b[x]\n' },
  );
  app.wheel('b', {}, { metadata: 'Requires-Dist: gone ; extra == "x"\n' });
  app.file(
    '_main/broken.so',
    makeElf({ needed: ['libabsent.so'], cpu: process.arch === 'x64' ? 62 : 183 }),
  );
  app.file('_main/mips.so', makeElf({ cpu: 8 }));
  const lock = write(`${app.root}/requirements.txt`, '\nproto==2.0\n');
  const { exitCode, stdout } = await app.cli([
    'check',
    app.main('').build().binary,
    '--lock',
    lock,
    '--json',
  ]);
  expect([
    exitCode,
    JSON.parse(stdout).findings.map(({ kind, message }) => `${kind}: ${message}`),
  ]).toEqual([
    1,
    [
      /^conflict: .*proto/,
      /^library: _main\/broken.so needs libabsent.so/,
      /^extension: .*x.cpython-27-other.so is built for another Python/,
      /^extension: _main\/mips.so .*CPU/,
      /^requirement: a 1.0 requires Python <3/,
      /^requirement: a 1.0 requires proto>=2, but hub_a has 1.0/,
      /^requirement: b 1.0 requires gone, which is not/,
      /^lock: proto is 1.0 from hub_a, but .*requirements.txt:2 locks ==2.0/,
    ].map((pattern) => expect.stringMatching(pattern)),
  ]);
});

test('the output of pins is a settings file that decides the version', async ({ app }) => {
  const lock = write(
    `${app.root}/r.txt`,
    'proto==1.0 ; sys_platform == "win32"\nproto==2.0 ; sys_platform != "win32"\n',
  );
  withTwoVersions(app).main('import importlib.metadata as m; print(m.version("proto"))');
  await app
    .settings((await app.cli(['pins', lock])).stdout)
    .build()
    .prints('2.0');
  expect(
    await json(app, 'pins', lock, '--marker', 'sys_platform=win32', '--python', '/absent'),
  ).toEqual({ pins: { proto: '1.0' } });
  const own = write(`${app.root}/own.json`, '{"isolated": true, "pins": {"Proto": "3"}}');
  expect(await json(app, 'pins', lock, '--binary', app.binary, '--settings', own)).toEqual({
    isolated: true,
    pins: { proto: '3' },
  });
});

test('a file that is no pylaunch binary is never run', async ({ app }) => {
  const file = write(`${app.root}/script`, `#!/bin/sh\ntouch ${app.root}/ran\n`, 0o755);
  for (const command of ['explain', 'check', 'prepare'])
    expectRefusal(await app.cli([command, file]), ['not a pylaunch binary', file]);
  expect(existsSync(`${app.root}/ran`)).toBe(false);
});
