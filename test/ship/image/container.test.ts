import { readFileSync, symlinkSync } from 'node:fs';
import { expect } from 'vitest';
import { App, test, write } from '../../support/app.js';
import {
  makeContainer,
  needsContainers,
  readLayers,
  SYSTEM_PYTHON,
} from '../../support/container.js';
import { writeLayers } from '../../support/layers.js';
import { PYTHON } from '../../support/machine.js';
import { bundlePython, withExtension } from '../../support/native.js';

const COMPILED = `import sys
compiled = []
sys.addaudithook(lambda event, args: event == "compile" and args[1] != "<string>" and compiled.append(args[1]))
`;

async function containerOf(app, context, { flags, ...base } = {}) {
  needsContainers(context);
  return makeContainer(app.root, await writeLayers(app, { flags }), base);
}

async function outputOf(running) {
  const { exitCode, stdout, stderr } = await running;
  expect({ exitCode, stderr }).toEqual({ exitCode: 0, stderr: '' });
  return stdout;
}

test('scripts, children, extensions, data and other binaries work with no shell', async ({
  app,
  skip,
}) => {
  const inner = new App(app.root, 'inner').settings({ env: { WHO: 'inner' } });
  inner.main('import dep, os, sys; print(dep.V, os.environ["WHO"], sys.argv[1])');
  inner.wheel('dep', { 'dep.py': 'V = "other"' }, { version: '2', repository: 'other_dep' });
  for (const [runfilesPath, target] of inner.build().entries) app.entries.set(runfilesPath, target);
  app.file('_main/data/é x.txt', 'data');
  const site = app.wheel('cli', {
    'ns/cli.py': 'def main(): print("entry")',
    'cli-1.0.dist-info/entry_points.txt': '[console_scripts]\nhi = ns.cli:main\n',
  });
  app.implicitInits(`${site}/ns`).withDependency().python = SYSTEM_PYTHON;
  withExtension(
    app,
    `import dep, ns, os, subprocess as s, sys; from app import ext
root = os.environ["RUNFILES_DIR"]
print(dep.V, ext.value, ns.__file__, open(root + "/_main/data/é x.txt").read(), sys.argv[1:])
print(os.getpid(), os.getuid(), os.environ["LD_LIBRARY_PATH"].split(":")[0], flush=True)
s.check_call(["hi"])
s.check_call([sys.executable, "-c", "from app import ext; print(ext.value)"], env={})
s.check_call([root + "/_main/app/inner", "x"])`,
  );
  const run = await containerOf(app, { skip });
  expect(await outputOf(run({ args: ['a b'], env: ['LD_LIBRARY_PATH=/driver'] }))).toBe(
    "ok 42 None data ['a b']\n1 65534 /driver\nentry\n42\nother inner x",
  );
  expect(await outputOf(run({ command: ['hi'] }))).toBe('entry');
});

test('with its own Python it compiles no module, and gets its signals', async ({ app, skip }) => {
  app.file('_main/app/mine.py', 'MINE = 1');
  bundlePython(app).withDependency(`${COMPILED}import colorsys, dep, os, signal, app.mine
signal.signal(signal.SIGTERM, lambda *_: sys.exit(7))
print(compiled, sys.base_prefix, os.getpid(), flush=True)
while sys.argv[1:]: signal.pause()`);
  const run = await containerOf(app, { skip }, { python: false, libraries: [PYTHON] });
  const running = run({ args: ['wait'] });
  running.stdout.once('data', () => running.kill('SIGTERM'));
  expect(await running).toMatchObject({ stdout: '[] /app/app.runfiles/python 1', exitCode: 7 });
  const { stderr } = await run({ env: ['PYTHONVERBOSE=1'] });
  expect(stderr).toMatch(/code object from '.*_pylaunch_site\/__pycache__\/__init__.*\.pyc'/);
});

test('settings that need a shell elsewhere work too, under another root', async ({ app, skip }) => {
  const env = { PLAIN: 'a b', DOLLAR: '$HOME', LINES: 'one\ntwo' };
  app.python = SYSTEM_PYTHON;
  app.settings({ isolated: true, bytecode: 'cache', interpreterArgs: ['-O', '-S'], env });
  app.withDependency(`import dep, os, subprocess, sys
print(dep.V, sys.flags.optimize, "/stray" in sys.path, [os.environ[name] for name in ("PLAIN", "DOLLAR", "LINES")], flush=True)
subprocess.check_call([sys.executable, "-c", "import dep, sys; print(sys.prefix)"])`);
  const run = await containerOf(app, { skip }, { flags: ['--root', '/opt/tool'] });
  expect(await outputOf(run({ env: ['PYTHONPATH=/stray'] }))).toBe(
    "ok 1 False ['a b', '$HOME', 'one\\ntwo']\n/opt/tool/venv",
  );
  expect(readFileSync(`${app.root}/layers/env`, 'utf8')).not.toContain('$');
});

test('a setting with a $ beats the base image, and the program starts in its workspace', async ({
  app,
  skip,
}) => {
  needsContainers({ skip });
  app.python = SYSTEM_PYTHON;
  app.file('_main/app/greeting.txt', 'hello');
  app.settings({ env: { PRICE: '$5', PATH: '/$own' } }).main(`import os
print(os.environ["PRICE"], os.environ["PATH"], open("app/greeting.txt").read())`);
  const layers = await writeLayers(app);
  write(layers.env, `PRICE=base\nPATH=/base\n${readFileSync(layers.env)}`);
  const run = await makeContainer(app.root, layers);
  expect(await outputOf(run())).toBe('$5 /app/venv/bin:/$own hello');
  expect(await outputOf(run({ env: ['PRICE=given'] }))).toMatch(/^given /);
});

test('a base image with another version of Python says so', async ({ app, skip }) => {
  needsContainers({ skip });
  app.withDependency().python = '/usr/bin/python3.17';
  await app.build().cli(['layers', app.binary, '-o', `${app.root}/layers`]);
  const run = await makeContainer(app.root, readLayers(`${app.root}/layers`));
  symlinkSync('python3', `${app.root}/bundle/rootfs/usr/bin/python3.17`);
  expect(await run()).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(
      /^pylaunch: error: the layers are for python3.17, .*\nhint: .*--python/,
    ),
  });
});
