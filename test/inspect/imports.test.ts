import { realpathSync, renameSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { askTraits } from '../../launcher/locks/python-traits.js';
import { inspect } from '../../launcher/inspect/inspect.js';
import { traceImport } from '../../launcher/inspect/imports.js';
import { remove, test } from '../support/app.js';
import { PYTHON, PYTHONS } from '../support/machine.js';
import { packAlone } from '../support/zip.js';

const SHIM = '__path__ = __import__("pkgutil").extend_path(__path__, __name__)';
const SHAPES = [
  'none',
  'module',
  'directory',
  'implicit',
  'implicit, module',
  'empty',
  'code',
  'shim',
];
const REPORT = `import importlib, json, os, sys
def find(name):
    try:
        file = getattr(importlib.import_module(name), "__file__", None)
    except ImportError:
        return "missing"
    return os.path.realpath(file) if file else "namespace"
print(json.dumps({name: find(name) for name in sys.argv[1:]}))`;

const trace = async (app, module) => {
  const { stdout, exitCode } = await app.cli(['explain', app.binary, '--import', module, '--json']);
  return { exitCode, ...JSON.parse(stdout) };
};

function lay(app, path, shape, label) {
  if (shape.includes('module')) app.file(`${path}.py`, `# ${label}`);
  if (shape === 'none' || shape === 'module') return false;
  if (shape.startsWith('implicit')) app.implicitInits(path);
  const init = { empty: '', code: `V = "${label}"`, shim: SHIM }[shape];
  if (init !== undefined) app.file(`${path}/__init__.py`, init);
  app.file(`${path}/in_${label}.py`);
  return true;
}

const TREES = ['a tree', 'a manifest', 'a copied tree'];

test.for([...TREES, ...TREES.map((form) => `${form} with a plan`), 'a zip app'])(
  'in %s, every module is traced to the file that a launch imports',
  async (form, { app }) => {
    const roots = {
      early: app.importRoot('_main/early', {}),
      one: app.wheel('one', {}),
      between: app.importRoot('_main/between', {}),
      two: app.wheel('two', {}),
      bazel: app.wheel('bazel_runfiles', {}),
      late: app.importRoot('_main/late', {}),
    };
    const labels = Object.keys(roots);
    const shape = fc.constantFrom('none', 'none', 'implicit', ...SHAPES);
    const cases = fc.sample(fc.tuple(...labels.map(() => fc.tuple(shape, shape))), {
      seed: 14,
      numRuns: 80,
    });
    const modules = cases.flatMap((shapes, index) => {
      shapes.forEach(([outer, inner], at) => {
        const path = `${roots[labels[at]]}/p${index}`;
        if (lay(app, path, outer, labels[at])) lay(app, `${path}/sub`, inner, labels[at]);
      });
      const parents = [`p${index}`, `p${index}.sub`];
      return parents.flatMap((name) => [name, ...labels.map((label) => `${name}.in_${label}`)]);
    });
    app.main(REPORT).settings({ onConflict: 'ignore' });
    const file =
      form === 'a zip app'
        ? await packAlone(app)
        : app.build({
            tree: !form.startsWith('a manifest'),
            manifest: !form.startsWith('a copied tree'),
            planned: form.endsWith('plan'),
          }).binary;
    if (form.startsWith('a copied tree')) {
      await app.output({ file: 'cp', args: ['-RL', app.runfiles, `${app.root}/copy`] });
      remove(app.runfiles);
      renameSync(`${app.root}/copy`, app.runfiles);
    }
    const launched = JSON.parse(await app.output({ file, args: modules }));
    const [inspected, index] = [await inspect(file, app.env()), askTraits(PYTHON)];
    const traced = modules.map((module) => {
      const { kind, file: found } = traceImport(inspected, index, module);
      return [module, found ? realpathSync(found) : kind];
    });
    const wrong = traced.filter(([module, answer]) => answer !== launched[module]);
    expect(wrong.slice(0, 5).map((each) => [...each, launched[each[0]]])).toEqual([]);
    expect(Object.values(launched)).toEqual(expect.arrayContaining(['missing', 'namespace']));
  },
);

test.for(PYTHONS)(
  'built-in, frozen and renamed modules are known on %s',
  async (python, { app }) => {
    app.python = python;
    app.importRoot('_main/early', { 'sys.py': '' });
    app.main('').build();
    expect(await trace(app, 'os.path')).toMatchObject({
      exitCode: 0,
      kind: 'module',
      file: expect.stringMatching(/\/posixpath\.py$/),
    });
    expect(await trace(app, '_frozen_importlib')).toMatchObject({ exitCode: 0, kind: 'built-in' });
    expect((await trace(app, 'zipimport')).notes.join()).toContain('frozen');
    expect(await trace(app, 'sys')).toMatchObject({ kind: 'built-in', hides: { length: 1 } });
  },
);

test('a module that only code can supply is not denied', async ({ app }) => {
  app.wheel('w', {
    'six.py': 'import sys\nsys.meta_path.append(Importer())',
    'requests/__init__.py': 'import os',
    'requests/packages.py': 'import sys\nfor each in ALL: sys.modules[f"x.{each}"] = 1',
    'plugins/__init__.py': '__path__.append("/elsewhere")',
    'native.abi3.so': '',
    'plain/__init__.py': 'V = 1',
    'shim.pth': 'import _legacy_hack\n',
  });
  app.main('').build();
  const doubtful = [
    'six.moves.urllib',
    'requests.packages.idna',
    'plugins.a',
    'native.a',
    'legacy',
  ];
  for (const module of doubtful) {
    expect(await trace(app, module)).toMatchObject({
      exitCode: 0,
      kind: 'unknown',
      notes: [expect.stringContaining('only running would show')],
    });
  }
  expect(await app.cli(['explain', app.binary, '--import', 'requests.absent'])).toMatchObject({
    exitCode: 1,
    stdout: expect.stringMatching(/^requests.absent was not found\n.*only running would show/),
  });
  expect(await app.cli(['explain', app.binary, '--import', 'plain.absent'])).toMatchObject({
    exitCode: 1,
    stdout: 'plain.absent cannot be imported',
  });
});

test('a miss suggests the near name', async ({ app }) => {
  app.wheel('PyYAML', { 'yaml/__init__.py': '#', 'yaml/loader.py': '', '_yaml/__init__.py': '#' });
  app.implicitInits(`${app.wheel('protobuf', { 'google/protobuf/__init__.py': '#' })}/google`);
  app.wheel('scikit_learn', { 'sklearn/__init__.py': '#', 'scikit_learn.libs/a.txt': '' });
  app.main('').settings({ isolated: true }).build();
  const meant = {
    PyYAML: ['yaml'],
    protobuf: ['google.protobuf'],
    'scikit-learn': ['sklearn'],
    sklaern: ['sklearn'],
    'yaml.Loader': ['yaml.loader'],
    unheard_of: [],
  };
  for (const [module, suggestions] of Object.entries(meant))
    expect(await trace(app, module)).toMatchObject({ exitCode: 1, kind: 'missing', suggestions });
  expect((await app.cli(['explain', app.binary, '--import', 'PyYAML'])).stdout).toContain(
    'did you mean yaml?',
  );
});
