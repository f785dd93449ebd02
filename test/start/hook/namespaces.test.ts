import { describe } from 'vitest';
import { test } from '../../support/app.js';
import { deploy, addImplicitInits } from '../../support/deploy.js';

const SHIM = "__path__ = __import__('pkgutil').extend_path(__path__, __name__)";
// Like setuptools' line, this makes the namespace at start-up from site-packages alone.
const NSPKG =
  "import sys, importlib.util as u, importlib.machinery as m; d = sys._getframe(1).f_locals['sitedir'];" +
  " sys.modules.setdefault('ns', u.module_from_spec(m.PathFinder.find_spec('ns', [d])))\n";

describe.for([
  ['no __init__.py', {}],
  ["whl_library's __init__.py", { 'ns/__init__.py': SHIM }],
])('a wheel with a *-nspkg.pth and %s', ([, init]) => {
  test.for([false, true])(
    'hides no part outside wheels (isolated: %s)',
    async (isolated, { app }) => {
      app.importRoot('_main/early', { 'ns/early.py': '' });
      app.wheel('w', { 'w-1.0-py3.9-nspkg.pth': NSPKG, 'ns/wheel/__init__.py': '', ...init });
      app.importRoot('generated+', { 'ns/api/late.py': '' });
      app.main('import ns.api.late, ns.early, ns.wheel; print("all")').settings({ isolated });
      await addImplicitInits(app).build().prints('all');
    },
  );
});

const paths = (...names) => Object.fromEntries(names.map((name) => [`p/${name}.py`, '']));
const PROGRAM = `import importlib.util as u, p
print(getattr(p, "V", "-"), *(name for name in ("own", "one", "two") if hasattr(p, "__path__") and u.find_spec("p." + name)))`;
const REAL = { 'p/__init__.py': 'V = "real"' };

// Each root is first-party code or a wheel, in the order of imports.
test.for([
  [
    "an empty package before a wheel's",
    '- own',
    { own: paths('__init__', 'own'), one: { ...REAL, ...paths('one') } },
  ],
  [
    "an empty package before a wheel's module",
    '- own',
    { own: paths('__init__', 'own'), one: { 'p.py': 'V = "real"' } },
  ],
  [
    'an empty package between wheels',
    '- own',
    { two: { 'two.py': '' }, own: paths('__init__', 'own'), one: { ...REAL, ...paths('one') } },
  ],
  [
    "a wheel's package before an empty one",
    'real one',
    { one: { ...REAL, ...paths('one') }, own: paths('__init__', 'own') },
  ],
  [
    'a namespace of wheels and first-party code',
    '- own one two',
    { one: paths('one'), own: paths('own'), two: paths('two') },
  ],
  [
    'a pkgutil namespace after first-party code',
    '- own one',
    { own: paths('own'), one: { 'p/__init__.py': SHIM, ...paths('one') } },
  ],
  [
    'a plugin before its host',
    'real one two',
    { two: paths('two'), one: { ...REAL, ...paths('one') } },
  ],
])('a copied tree imports what the symlinked one does: %s', async ([, wanted, roots], { app }) => {
  for (const [name, files] of Object.entries(roots)) {
    if (name === 'own') app.importRoot('_main/src', files);
    else app.wheel(name, files);
  }
  await addImplicitInits(app.main(PROGRAM)).build().prints(wanted);
  await app.prints(wanted, { file: deploy(app) });
});
