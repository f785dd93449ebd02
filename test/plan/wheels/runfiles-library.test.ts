import { test } from '../../support/app.js';

// Like bazel-runfiles up to 1.7: the root is four levels above this file, and callers lie in it.
const LIBRARY = `import os, sys
def repository():
    root = __file__.rsplit("/", 4)[0]
    caller = os.path.relpath(sys._getframe(1).f_code.co_filename, root)
    if caller.startswith(".."): raise ValueError(caller)
    return caller.split("/")[0]`;

function withLibrary(app, code) {
  app.wheel('bazel_runfiles', { 'runfiles/__init__.py': LIBRARY });
  return app.withDependency(code);
}

test.for([true, false])(
  'bazel-runfiles from PyPI serves first-party code (tree: %s)',
  async (tree, { app }) => {
    withLibrary(
      app,
      `import dep, importlib.metadata as m, runfiles, sys
print(runfiles.repository(), m.version("bazel-runfiles"), dep.__file__.startswith(sys.prefix))`,
    );
    await app.build({ tree }).prints('_main 1.0 True');
  },
);

test('bazel-runfiles serves a wheel that requires it, whose console script still works', async ({
  app,
}) => {
  const files = {
    'user.py': 'import runfiles\ndef main(): print(runfiles.repository(), flush=True)',
    'user-1.0.dist-info/entry_points.txt': '[console_scripts]\nhi = user:main\n',
  };
  app.wheel('user', files, { metadata: 'Requires-Dist: Bazel_Runfiles (>=0.20)\n' });
  await withLibrary(app, 'import os, user; user.main(); os.system("hi")')
    .build()
    .prints('pypi_user\npypi_user');
});
