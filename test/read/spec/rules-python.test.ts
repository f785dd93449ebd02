import { readFileSync } from 'node:fs';
import { test, write } from '../../support/app.js';
import { DIST, PYTHONS } from '../../support/machine.js';
import { asRelease, LATEST } from '../../support/releases.js';

test.for([false, true])(
  'the second stage gives main and imports (our template: %s)',
  async (ownTemplate, { app }) => {
    app.withDependency(
      'import bazel_binary_info as info, dep; print(dep.V, info.get_build_data())',
    );
    const secondStage = ownTemplate ? readFileSync(`${DIST}/launcher`, 'utf8') : undefined;
    const { siteInit } = asRelease(app, LATEST, { secondStage });
    if (ownTemplate) app.file(siteInit, 'print("ran")');
    await app.build().prints('ok TARGET //app:tool');
  },
);

test.for(PYTHONS)('main_module and interpreter_args work on %s', async (python, { app }) => {
  app.python = python;
  write(`${app.root}/cwd/stray.py`, '');
  app.main(
    'import importlib.util as u, sys; print(__name__, __package__, sys._xoptions["k"], sys.argv[1:], u.find_spec("stray"))',
  );
  asRelease(app, LATEST, { module: 'app.tool', flags: ['-Xk=a "b" $c', '-u'] });
  await app.build().prints(`__main__ app a "b" $c ['x'] None`, { args: ['x'] });
});

test.for(PYTHONS)('-S does not lose the dependencies on %s', async (python, { app }) => {
  app.python = python;
  app.withDependency(
    'import dep, sys; print(dep.V, sys.flags.no_site, __name__, [p for p in sys.path if "_pylaunch" in p])',
  );
  asRelease(app, LATEST, { flags: ['-S'] });
  await app.build().prints('ok 1 __main__ []');
});

test.for([true, false])('venvs_site_packages is taken over (tree: %s)', async (tree, { app }) => {
  const { venv, site } = asRelease(app, LATEST);
  app.file('pypi_dep/site-packages/dep/__init__.py', 'V = "ok"');
  app.entries.set(`${site}/dep`, '../../../../../../pypi_dep/site-packages/dep');
  app.file(`${site}/dep-2.0.dist-info/METADATA`, 'Name: dep\nVersion: 2.0\n');
  app.file(`${venv}/bin/hi`, '#!/bin/sh\necho hi\n', 0o755);
  app.file(`${venv}/share/a.txt`);
  app.main(`import dep, importlib.metadata as m, os, sys
print(dep.__file__.startswith(sys.prefix), m.version("dep"), os.popen("hi").read().strip(), os.listdir(sys.prefix + "/share"))`);
  await app.build({ tree }).prints("True 2.0 hi ['a.txt']");
});
