import { readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { test, write } from '../../support/app.js';
import { DIST, PYTHON, PYTHONS } from '../../support/machine.js';

const VENV = '_main/app/_tool.venv';
const SITE = 'lib/python3.99/site-packages';
const STAGE = '_main/app/_tool_stage2_bootstrap.py';

/** Fills the two stages with what rules_python 2.x gives each of them. */
function twoStages(app, { module = '', flags = [], ownTemplate = false } = {}) {
  const second = {
    main: module ? '' : app.mainKey,
    main_module: module,
    venv_root: VENV,
    build_data_file: '_main/app/tool.build_data.txt',
    imports: app.imports.join(':'),
    import_all: 'True',
  };
  const template = ownTemplate
    ? readFileSync(`${DIST}/launcher`, 'utf8')
    : 'MAIN_PATH = "%main%"\nMAIN_MODULE = "%main_module%"\nVENV_ROOT = "%venv_root%"\nBUILD_DATA_FILE = "%build_data_file%"\nraise SystemExit("ran")\n';
  app.file(
    STAGE,
    template.replace(/%(\w+)%/g, (whole, name) => second[name] ?? whole),
  );
  const siteInit = `_IMPORTS_STR = "${second.imports}"\n_IMPORT_ALL = "True" == "True"\n_COVERAGE_TOOL = ""\n`;
  app.file(`${VENV}/${SITE}/_bazel_site_init.py`, `${ownTemplate ? '' : siteInit}print("ran")\n`);
  app.file(`${VENV}/${SITE}/bazel.pth`, 'import _bazel_site_init\n');
  app.file(`${VENV}/pyvenv.cfg`);
  app.entries.set(`${VENV}/bin/python3`, '/absent/python3');
  app.file(second.build_data_file, 'TARGET //app:tool');
  app.fields = {
    ...{ main: undefined, imports: undefined, import_all: undefined, coverage_tool: undefined },
    stage2_bootstrap: STAGE,
    python_binary: `${VENV}/bin/python3`,
    python_binary_actual: app.python,
    interpreter_args: flags.join('\n'),
    venv_rel_site_packages: SITE,
    is_zipfile: '0',
  };
  return app;
}

test.for([false, true])(
  'the second stage gives main and imports (our template: %s)',
  async (ownTemplate, { app }) => {
    app.withDependency(
      'import bazel_binary_info as info, dep; print(dep.V, info.get_build_data())',
    );
    await twoStages(app, { ownTemplate }).build().prints('ok TARGET //app:tool');
  },
);

test.for(PYTHONS)('main_module and interpreter_args work on %s', async (python, { app }) => {
  app.python = python;
  write(`${app.root}/cwd/stray.py`, '');
  app.main(
    'import importlib.util as u, sys; print(__name__, __package__, sys._xoptions["k"], sys.argv[1:], u.find_spec("stray"))',
  );
  await twoStages(app, { module: 'app.tool', flags: ['-Xk=a "b" $c', '-u'] })
    .build()
    .prints(`__main__ app a "b" $c ['x'] None`, { args: ['x'] });
});

test.for(PYTHONS)('-S does not lose the dependencies on %s', async (python, { app }) => {
  app.python = python;
  app.withDependency(
    'import dep, sys; print(dep.V, sys.flags.no_site, __name__, [p for p in sys.path if "_pylaunch" in p])',
  );
  await twoStages(app, { flags: ['-S'] })
    .build()
    .prints('ok 1 __main__ []');
});

test.for([true, false])('venvs_site_packages is taken over (tree: %s)', async (tree, { app }) => {
  app.file('pypi_dep/site-packages/dep/__init__.py', 'V = "ok"');
  app.entries.set(`${VENV}/${SITE}/dep`, '../../../../../../pypi_dep/site-packages/dep');
  app.file(`${VENV}/${SITE}/dep-2.0.dist-info/METADATA`, 'Name: dep\nVersion: 2.0\n');
  app.file(`${VENV}/bin/hi`, '#!/bin/sh\necho hi\n', 0o755);
  app.file(`${VENV}/share/a.txt`);
  app.main(`import dep, importlib.metadata as m, os, sys
print(dep.__file__.startswith(sys.prefix), m.version("dep"), os.popen("hi").read().strip(), os.listdir(sys.prefix + "/share"))`);
  await twoStages(app).build({ tree }).prints("True 2.0 hi ['a.txt']");
});

test('a second stage that cannot be read is explained', async ({ app }) => {
  twoStages(app.main(''));
  app.file(STAGE, 'print("custom")');
  await app.build().refuses([STAGE, 'stage2_bootstrap_template']);
});

test("in front of rules_python's zip, the head hands over to it", async ({ app }) => {
  twoStages(app.main('')).fields.is_zipfile = '1';
  app.build();
  const append =
    'import sys, zipfile\nwith zipfile.ZipFile(sys.argv[1], "a") as z: z.writestr("__main__.py", "import sys; print(sys.argv[1:])")';
  const file = write(`${app.root}/zipped`, readFileSync(app.binary), 0o755);
  execaSync(PYTHON, ['-c', append, file]);
  await app.prints("['x']", { file, args: ['x'] });
});
