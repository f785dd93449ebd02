import { execaSync } from 'execa';
import { describe, expect } from 'vitest';
import { test, write } from '../../support/app.js';
import { PYTHON, PYTHONS } from '../../support/machine.js';
import { packAlone } from '../../support/zip.js';

/**
 * Like debugpy, it is a directory, imports its neighbours, and takes the program after its options.
 */
function debuggerIn(app) {
  write(`${app.root}/ide/neighbour.py`, '');
  const main = `import neighbour, runpy, sys
assert sys.argv[1] == "--wait", sys.argv
print("attached")
del sys.argv[:2]
if sys.argv[0] == "-m":
    runpy.run_module(sys.argv[1], run_name="__main__")
else:
    runpy.run_path(sys.argv[0], run_name="__main__")`;
  write(`${app.root}/ide/__main__.py`, main);
  return `${app.root}/ide --wait`;
}

describe('a debugger in the additional interpreter arguments', () => {
  const PROGRAM = 'import dep, sys; print(dep.V, sys._xoptions.get("k"))';

  test.for(PYTHONS)('starts on %s', async (python, { app }) => {
    app.python = python;
    const env = { RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS: `-X k=cm ${debuggerIn(app)}` };
    await app.withDependency(PROGRAM).build().prints('attached\nok cm', { env });
  });

  test.for([
    [{ bytecode: 'off' }, 'caller'],
    [{ bytecode: 'cache', isolated: true }, 'caller'],
    [{ interpreterArgs: ['-X', 'k=own'] }, 'own'],
    [{ interpreterArgs: ['-S'] }, 'caller'],
    [{ mainModule: 'app.tool' }, 'caller'],
  ])('starts with %j', async ([settings, option], { app }) => {
    const env = { RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS: `-Xk=caller ${debuggerIn(app)}` };
    app.withDependency(PROGRAM).settings(settings);
    await app.build().prints(`attached\nok ${option}`, { env });
  });
});

test.for(PYTHONS)(
  'a debugger that is given the binary follows it on %s',
  async (python, { app }) => {
    const follower = `import builtins, os, runpy, sys
builtins.ATTACHED, plain, me = True, os.execv, __file__
os.execv = lambda path, args: plain(path, [args[0], me, *args[1:]] if "python" in os.path.basename(path) else args)
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name="__main__")`;
    app.python = python;
    app.settings({ env: { SET: 'yes' } });
    app.withDependency(
      'import dep, os, sys; print(ATTACHED, dep.V, os.environ["SET"], sys.argv[1:], input())',
    );
    const args = [write(`${app.root}/follower.py`, follower), app.build().binary, 'a b'];
    await app.prints("True ok yes ['a b'] in", { file: PYTHON, args, input: 'in' });
  },
);

test.for(['a tree', 'a manifest', 'a zip app'])(
  'a preloaded sanitizer reaches the program from %s, and reports nothing of ours',
  async (form, { app }) => {
    const LD_PRELOAD = execaSync('cc', ['-print-file-name=libasan.so']).stdout;
    // Leaving at once keeps the leaks of Python itself out of the result.
    app.withDependency(`import dep, os
print("libasan" in open("/proc/self/maps").read(), [name for name in os.environ if "PRELOAD" in name], flush=True)
os._exit(0)`);
    const file =
      form === 'a zip app' ? await packAlone(app) : app.build({ tree: form === 'a tree' }).binary;
    expect(LD_PRELOAD).toMatch(/^\//);
    await app.prints("True ['LD_PRELOAD']", { file, env: { LD_PRELOAD } });
  },
);
