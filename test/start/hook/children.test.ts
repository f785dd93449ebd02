import { describe, expect } from 'vitest';
import { App, test, write } from '../../support/app.js';
import { needs, PYTHONS, which } from '../../support/machine.js';
import { answerLibrary, extension } from '../../support/native.js';

const HANDS_DOWN = `import os, subprocess, sys
env = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}\n`;

describe("with the parent's sys.path as PYTHONPATH", () => {
  test.for([
    [false, false],
    [true, false],
    [false, true],
  ])(
    'another binary runs its own code (isolated: outer %s, inner %s)',
    async ([outer, isolated], { app }) => {
      const inner = new App(app.root, 'inner').settings({ isolated });
      for (const each of [app, inner]) {
        const { name } = each;
        each.wheel('dep', { 'dep.py': `V = "${name}"` }, { repository: `${name}_dep` });
        each.importRoot(`_main/${name}_lib`, { 'own.py': `V = "${name}"` });
      }
      app.wheel('extra', { 'extra.py': '' });
      inner.main(
        'import dep, importlib.util as u, own; print(dep.V, own.V, bool(u.find_spec("extra")))',
      );
      app.main(`${HANDS_DOWN}subprocess.run(sys.argv[1:], env=env)`).settings({ isolated: outer });
      const args = [inner.build().binary];
      await app.build().prints(`inner inner ${isolated ? 'False' : 'True'}`, { args });
    },
  );

  test('sys.executable has the same path', async ({ app }) => {
    app.importRoot('_main/early', { 'own.py': '' });
    app.withDependency(`${HANDS_DOWN}show = "import dep, own, sys; print(sys.path[1:])"
print(subprocess.check_output([sys.executable, "-c", show], env=env, text=True).strip() == str(sys.path))`);
    await app.build().prints('True');
  });
});

test.for(PYTHONS)(
  'a reloader that runs sys.argv again has the same path on %s',
  async (python, { app }) => {
    app.python = python;
    write(`${app.root}/src/_main/app/undeclared.py`, '');
    app.withDependency(`import dep, importlib.util as u, os, sys
if "FIRST" not in os.environ:
    os.execve(sys.executable, [sys.executable, *sys.argv], {**os.environ, "FIRST": str(sys.path)})
print(os.environ["FIRST"] == str(sys.path), u.find_spec("undeclared"), sys.argv[1:])`);
    await app.build().prints("True None ['a b']", { args: ['a b'] });
  },
);

test.for(PYTHONS)(
  'a child finds the libraries whatever became of LD_LIBRARY_PATH on %s',
  async (python, { app }) => {
    app.python = python;
    // ctypes loads it on any version of Python, and only the extension makes the launcher search.
    extension(app, '_main/app/ext.so', { needs: [answerLibrary(app, '_main/l/libanswer.so', 7)] });
    app.main(`import os, subprocess, sys
child = """import ctypes, os, sys
print(ctypes.CDLL("libanswer.so").answer(), os.environ["LD_LIBRARY_PATH"].startswith("/mine:"), sys.argv[1:], sys.flags.optimize, input())"""
rest = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
for change in ({}, {"LD_LIBRARY_PATH": ""}, {"LD_LIBRARY_PATH": "/mine"}):
    subprocess.run([sys.executable, "-O", "-c", child, "", "a b"], env={**rest, **change}, input=b"in")`);
    const lines = ['False', 'False', 'True'].map((isKept) => `7 ${isKept} ['', 'a b'] 1 in`);
    await app.build().prints(lines.join('\n'));
  },
);

test.for(['bash', 'dash'])(
  'with no PATH, %s adds no working directory to it',
  async (shell, { app, skip }) => {
    const file = needs({ skip }, which(shell), shell);
    app.main(`import os, shutil, sys
print([each for each in os.environ["PATH"].split(":") if not each.startswith("/")], bool(shutil.which("ls")), shutil.which("python3").startswith(sys.prefix))`);
    const options = { file, args: [app.build().binary] };
    const env = { PATH: undefined, PYLAUNCH_NODE: process.execPath };
    await app.prints('[] True True', { ...options, env });
  },
);

test('a PATH that ends in the working directory keeps it', async ({ app }) => {
  app.main('import os; print(os.environ["PATH"])').build();
  const PATH = `${app.env().PATH}:.`;
  expect(await app.output({ env: { PATH } })).toContain(`/bin:${PATH}`);
});
