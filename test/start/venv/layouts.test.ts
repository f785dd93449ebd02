import { expect } from 'vitest';
import { test } from '../../support/app.js';
import { symlinksOf, planInMemory } from '../../support/memory.js';
import { packAlone } from '../../support/zip.js';

const SITE = 'lib/python3.11/site-packages';
const SHOW_RECORDED = `import importlib.metadata as m, os
print([os.path.exists(file.locate()) for file in m.files("lint")])`;

function withPrefixWheel(app) {
  app.importRoot(`uv/install/${SITE}`, {
    'lint/__init__.py': 'import pathlib; TOOL = pathlib.Path(__file__).parents[4] / "bin/lint"',
    'lint-1.0.dist-info/METADATA': 'Name: lint\nVersion: 1.0\n',
    'lint-1.0.dist-info/RECORD': '../../../bin/lint,,\n../../../share/lint/rules,,\n',
  });
  app.file('uv/install/bin/lint', '#!/bin/sh\necho linted', 0o755);
  app.file('uv/install/share/lint/rules');
  return app.main(`${SHOW_RECORDED}
import lint, subprocess, sys; sys.stdout.flush(); subprocess.run([lint.TOOL])`);
}

test('a wheel that is laid out as a prefix has its programs and data', async ({ app }) => {
  await withPrefixWheel(app).build().prints('[True, True]\nlinted');
  await app.prints('[True, True]\nlinted', { file: await packAlone(app) });
});

test('the paths of a RECORD that leads beside site-packages exist', async ({ app }) => {
  app.wheel('lint', { 'lint-1.0.dist-info/RECORD': '../bin/lint,,\n"../data/share/a,b",,\n' });
  app.wheel('other', { 'other-1.0.dist-info/RECORD': '../bin/other,,\n' });
  for (const runfilesPath of [
    'pypi_lint/bin/lint',
    'pypi_lint/data/share/a,b',
    'pypi_other/bin/other',
  ])
    app.file(runfilesPath);
  await app.main(SHOW_RECORDED).build().prints('[True, True]');
});

test('a prefix keeps its place in the import order', () => {
  const { plan } = planInMemory({ 'first/site-packages/m.py': '1', [`second/${SITE}/m.py`]: '2' });
  expect(symlinksOf(plan)).toEqual({ 'm.py': 'first' });
});

test.for([
  ['an interpreter', 'python', { 'python/lib/python3.11/os.py': '' }],
  ['the program', '_main', {}],
])('the directory of %s is no prefix', ([, top, files]) => {
  const { plan } = planInMemory({ ...files, [`${top}/${SITE}/m.py`]: '', [`${top}/bin/tool`]: '' });
  expect([symlinksOf(plan), plan.layout.has('bin/tool')]).toEqual([{ 'm.py': top }, false]);
});

test.for([
  ['METADATA', 'runfiles'],
  ['WHEEL', 'venv'],
  ['RECORD', 'venv'],
])(
  'with a %s file in its .dist-info, an import root is in the %s',
  async ([name, place], { app }) => {
    app.importRoot('_main/core/src', {
      [`acme_core-2.0.dist-info/${name}`]: '',
      'acme_core-2.0.dist-info/METADATA': 'Name: acme-core\nVersion: 2.0\n',
      'acme_core-2.0.dist-info/entry_points.txt': '[console_scripts]\nacme = acme:main\n',
      'acme/__init__.py': 'def main(): print("ran")',
    });
    app.main(`import acme, importlib.metadata, subprocess, sys
print(importlib.metadata.version("acme-core"), "venv" if acme.__file__.startswith(sys.prefix) else "runfiles", flush=True)
subprocess.run(["acme"])`);
    await app.build().prints(`2.0 ${place}\nran`);
  },
);
