import { expect } from 'vitest';
import { test, write } from '../../support/app.js';
import { PYTHON, PYTHONS } from '../../support/machine.js';

test.for([
  ['a short cache path', 'cache', {}],
  ['a cache path too long for #!', 'long'.repeat(40), {}],
  ['isolated', 'cache', { isolated: true }],
  ['bytecode in the cache', 'cache', { bytecode: 'cache' }],
])(
  'variables of any name reach scripts and child Pythons with %s',
  async ([, cache, settings], { app }) => {
    app.cache = `${app.root}/${cache}`;
    app.wheel('show', {
      'show.py': 'import os\ndef main(): print(os.environ.get("db.host"))',
      'show-1.0.dist-info/entry_points.txt': '[console_scripts]\nshow = show:main\n',
    });
    app.main(`import subprocess, sys
for command in (["show"], [sys.executable, "-c", "import show; show.main()"]): subprocess.run(command)`);
    await app
      .settings(settings)
      .build()
      .prints('a\na', { env: { 'db.host': 'a' } });
  },
);

test.for(PYTHONS)(
  "variables that name the caller's Python or venv mislead nobody on %s",
  async (python, { app }) => {
    const other = `${app.root}/other`;
    write(`${other}/pyvenv.cfg`, 'home = /absent\n');
    const env = {
      VIRTUAL_ENV: other,
      PYTHONHOME: other,
      PYTHONEXECUTABLE: `${other}/bin/python`,
      __PYVENV_LAUNCHER__: `${other}/bin/python`,
    };
    app.python = python;
    app.withDependency(`import dep, os, sys
print([name for name, value in os.environ.items() if "/other" in value], sys.executable.startswith(sys.prefix))`);
    await app.build().prints('[] True', { env });
  },
);

test('the settings may still name a venv', async ({ app }) => {
  app
    .main('import os; print(os.environ["VIRTUAL_ENV"])')
    .settings({ env: { VIRTUAL_ENV: '/mine' } });
  await app.build().prints('/mine', { env: { VIRTUAL_ENV: '/callers' } });
});

test.for(PYTHONS)('an empty PYTHONSAFEPATH turns safe path off on %s', async (python, { app }) => {
  app.python = python;
  app.file('_main/app/neighbour.py');
  write(`${app.root}/src/_main/app/undeclared.py`, '');
  app.main(`import importlib.util as u, neighbour, os, sys
print(getattr(sys.flags, "safe_path", False), sys.path[0] == os.path.dirname(__file__), u.find_spec("undeclared"))`);
  await app.build().prints('False True None', { env: { PYTHONSAFEPATH: '' } });
});

test.for([[0], [1], [2], [0, 1, 2]].map((each) => [each]))(
  'the closed descriptors %j stay closed, cold and warm',
  async ([closed], { app }) => {
    app.withDependency(`import dep, os, sys
closed = [number for number in range(12) if not os.path.exists(f"/proc/self/fd/{number}")]
sys.exit(0 if closed == ${JSON.stringify(closed)} + list(range(3, 12)) else 9)`);
    const script = `import os, sys; [os.close(each) for each in ${JSON.stringify(closed)}]; os.execv(sys.argv[1], sys.argv[1:])`;
    for (const tree of [true, false]) {
      const options = { file: PYTHON, args: ['-c', script, app.build({ tree }).binary] };
      await app.prints('', options);
    }
    expect(app.cached('venvs')).toHaveLength(2);
  },
);

test('an entry of PATH stays unless it is the venv of another launch', async ({ app }) => {
  const PATH = `/opt/pylaunch-v0.4.0/node/bin:${app.env().PATH}`;
  app.main('import os; print(os.environ["PATH"].partition(":")[2])').build();
  await app.prints(PATH, { env: { PATH } });
  await app.prints(PATH, { env: { PATH: `${app.cached('venvs')[0]}/bin:${PATH}` } });
});
