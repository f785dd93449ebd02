import { expect } from 'vitest';
import { test } from '../../support/app.js';
import { deploy, addImplicitInits } from '../../support/deploy.js';
import { makeElf } from '../../support/elf.js';
import { symlinksOf, planInMemory } from '../../support/memory.js';
import { answerLibrary, extension } from '../../support/native.js';

const walks = (name) => `import importlib, os, pathlib
top = importlib.import_module("${name}").__path__[0]
walked = sorted(name for _, _, names in os.walk(top) for name in names if name.endswith(".yaml"))
print(*walked, walked == sorted(path.name for path in pathlib.Path(top).rglob("*.yaml")))`;
const contents = (top, init = 'V = 1') => ({
  [`${top}/__init__.py`]: init,
  [`${top}/a.yaml`]: '',
  [`${top}/core/m.py`]: '',
  [`${top}/data/b.yaml`]: '',
  [`${top}/data/deep/c.yaml`]: '',
});

test.for([
  ['that has an extension', 'p', [{ ...contents('p'), 'p/core/fast.so': makeElf() }]],
  ['that another wheel adds to', 'p', [contents('p'), { 'p/plugins/x.py': '' }]],
  [
    'with an empty __init__.py that another wheel adds to',
    'p',
    [contents('p', ''), { 'p/plugins/x.py': '' }],
  ],
  ['in a shared namespace', 'ns.p', [contents('ns/p'), { 'ns/other.py': '' }]],
])('walking a package %s finds all of it', async ([, name, wheels], { app }) => {
  wheels.forEach((files, index) => app.wheel(`w${index}`, files));
  addImplicitInits(app.main(walks(name)));
  const wanted = 'a.yaml b.yaml c.yaml True';
  await app.build().prints(wanted);
  await app.build({ tree: false }).prints(wanted);
  await app.prints(wanted, { file: deploy(app) });
});

test('a package whose rpath reaches into another wheel loads, and can be walked', async ({
  app,
}) => {
  const needs = [answerLibrary(app, `${app.wheel('gpu', {})}/gpu/lib/libanswer.so`, 7)];
  const flags = ['-Wl,-rpath,$ORIGIN/../../gpu/lib'];
  extension(app, `${app.wheel('p', contents('p'))}/p/core/ext.so`, { needs, flags });
  app.main(
    `${walks('p')}\nfrom p.core import ext; print(ext.value, os.environ.get("LD_LIBRARY_PATH"))`,
  );
  await app.build().prints('a.yaml b.yaml c.yaml True\n7 None');
});

test('a package whose rpath stays in its wheel is one symlink', () => {
  const { plan } = planInMemory({
    'w/site-packages/p/__init__.py': 'V = 1',
    'w/site-packages/p/core/ext.so': makeElf({
      needed: ['liba.so'],
      rpath: '$ORIGIN/../../p.libs',
    }),
    'w/site-packages/p.libs/liba.so': makeElf(),
  });
  expect([symlinksOf(plan), plan.libraries.searchPath]).toEqual([{ p: 'w', 'p.libs': 'w' }, []]);
});
