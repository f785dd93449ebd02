import { expect } from 'vitest';
import { test, write } from '../../support/app.js';
import { PYTHONS } from '../../support/machine.js';
import { withExtension } from '../../support/native.js';
import { packAlone } from '../../support/zip.js';

const env = { PYLAUNCH_AS_PYTHON: '1' };
const SHOW = `import app.ext, dep, os, sys
print(app.ext.value, dep.V, os.environ["SET"], sys.flags.optimize, sys.argv[1:], "PYLAUNCH_AS_PYTHON" in os.environ)`;

function withEverything(app) {
  withExtension(app.withDependency(), 'print("the program")');
  return app.settings({ env: { SET: 'yes' }, interpreterArgs: ['-O'] });
}

test.for(['binary', 'zip app'])(
  'a %s is a Python with its imports, libraries and settings',
  async (kind, { app }) => {
    withEverything(app);
    const file = kind === 'binary' ? app.build().binary : await packAlone(app);
    await app.prints("42 ok yes 1 ['a'] False", { file, env, args: ['-c', SHOW, 'a'] });
    await app.printsWarm('42 ok yes 1 [] False', { file, env, input: SHOW });
    await app.printsWarm('the program', { file });
    await app.printsWarm('the program', { file, env: { PYLAUNCH_AS_PYTHON: '0' } });
  },
);

test.for(PYTHONS)(
  'a script and -m find their neighbours on %s, as with any Python',
  async (python, { app }) => {
    app.python = python;
    write(`${app.root}/cwd/neighbour.py`, 'import dep; print(dep.V)');
    write(`${app.root}/cwd/script.py`, 'import neighbour');
    app.withDependency('').build();
    for (const args of [['script.py'], ['-m', 'script']]) await app.prints('ok', { env, args });
    const { stdout } = await app.run({ env, args: ['-m', 'pdb', 'script.py'], input: 'c\nq\n' });
    expect(stdout).toContain('(Pdb) ok');
  },
);
