import { chmodSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { pathsUnder, test } from '../../support/app.js';
import { addImplicitInits } from '../../support/deploy.js';
import { needsOtherUser, NOBODY, PYTHONS } from '../../support/machine.js';

const MODULES = 'flat whole.part split.one split.two ns.one ns.own app.near';
const IMPORT_ALL = `import importlib, sys
modules = [importlib.import_module(name) for name in "${MODULES} whole split app".split()]\n`;

/**
 * A module of each kind: symlinked alone, in a symlinked or split package, in a namespace,
 * first-party.
 */
function withEveryKind(app, code, python = app.python) {
  const files = (...paths) => Object.fromEntries(paths.map((path) => [`${path}.py`, 'V = 1']));
  app.python = python;
  app.wheel('one', files('flat', 'whole/__init__', 'whole/part', 'split/__init__', 'split/one'));
  app.wheel('two', files('split/two', 'ns/one'));
  for (const runfilesPath of ['_main/ns/own.py', '_main/app/near.py'])
    app.file(runfilesPath, 'V = 1');
  return addImplicitInits(app.main(code));
}

describe.each(PYTHONS)('on %s', (python) => {
  test('hooks, finders and loaders are those of a plain Python', async ({ app }) => {
    const show = `name = lambda each: getattr(each, "__qualname__", type(each).__qualname__)
print([*map(name, sys.path_hooks)], [*map(name, sys.meta_path)])
print({name(finder) for finder in sys.path_importer_cache.values() if finder})
print({(type(each.__loader__), type(each.__spec__)) for each in modules})`;
    const plain = await app.output({
      file: python,
      args: ['-S', '-c', `import json, sys; modules = [json]\n${show}`],
    });
    expect(plain).toContain('SourceFileLoader');
    withEveryKind(app, IMPORT_ALL + show, python).settings({ isolated: true });
    await app.build().prints(plain);
  });

  test("a type checker's path hook, put just before Python's own, sees every module", async ({
    app,
  }) => {
    const code = `import importlib.machinery as m, sys
class Checking(m.SourceFileLoader):
    def exec_module(self, module):
        module.checked = True
        super().exec_module(module)
at = [getattr(hook, "__name__", "") for hook in sys.path_hooks].index("path_hook_for_FileFinder")
sys.path_hooks.insert(at, m.FileFinder.path_hook((Checking, [".py"])))
sys.path_importer_cache.clear()
${IMPORT_ALL}print([each.__name__ for each in modules if not hasattr(each, "checked")])
print([name for name, each in sys.modules.items() if "pylaunch" in name and hasattr(each, "checked")])`;
    await withEveryKind(app, code, python).build().prints('[]\n[]');
  });
});

test('a module that is pickled by value loads in a Python without pylaunch', async ({ app }) => {
  const code = `${IMPORT_ALL}import pickle
contents = [{key: vars(each).get(key) for key in ("V", "__loader__", "__spec__", "__path__")} for each in modules]
with open("modules.pickle", "wb") as file: pickle.dump(contents, file)`;
  await withEveryKind(app, code).build().prints('');
  const load = 'import pickle; print(len(pickle.load(open("modules.pickle", "rb"))))';
  expect(await app.output({ file: app.python, args: ['-c', load] })).toBe('10');
});

test("a loader's get_data still reads any file, and raises for a missing one", async ({ app }) => {
  const code = `import flat, whole.part
print(whole.__loader__.get_data(whole.part.__file__))
for path in (flat.__file__ + "x", flat.__cached__ + ".pyc"):
    try: flat.__loader__.get_data(path)
    except FileNotFoundError as error: print(error.filename == path)`;
  await withEveryKind(app, code).build().prints("b'V = 1'\nTrue\nTrue");
});

test.for([
  ['a tree', {}, {}],
  ['a manifest', { tree: false }, {}],
  ['bytecode in the cache', {}, { bytecode: 'cache' }],
])(
  'with %s, __cached__ names the bytecode, and no source directory gets any',
  async ([, form, settings], { app }) => {
    const code = `${IMPORT_ALL}import os
print([each.__name__ for each in modules if not os.path.isfile(each.__cached__) or each.__spec__.cached != each.__cached__])`;
    await withEveryKind(app, code).settings(settings).build(form).prints('[]');
    expect(pathsUnder(`${app.root}/src`).join()).not.toContain('__pycache__');
  },
);

test('__cached__ names the bytecode of read-only runfiles too', async ({ app, skip }) => {
  const code = `${IMPORT_ALL}import os; print([each.__name__ for each in modules if not os.path.isfile(each.__cached__)])`;
  withEveryKind(app, code, needsOtherUser({ skip })).build();
  chmodSync(`${app.root}/tmp`, 0o1777);
  await app.prints('[]', NOBODY);
});

test('entries of sys.path that are not text are passed over, as Python does', async ({ app }) => {
  const code = `import pathlib, sys; sys.path += [pathlib.Path("/absent"), None]
${IMPORT_ALL}print(len(modules))`;
  await withEveryKind(app, code).build().prints('10');
});

test('a finder for a directory of plugins answers for that directory alone', async ({ app }) => {
  for (const name of ['email', 'whole', 'other']) app.file(`_main/app/plugins/${name}/plugin.py`);
  const code = `import os, pkgutil
directory = os.path.dirname(__file__) + "/plugins"
print(*(finder.find_spec(name).origin.startswith(directory) for finder, name, _ in pkgutil.iter_modules([directory])))`;
  await withEveryKind(app, code).build().prints('True True True');
});
