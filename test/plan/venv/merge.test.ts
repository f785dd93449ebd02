import fc from 'fast-check';
import { expect, test } from 'vitest';
import { acceptPlan } from '../../../launcher/plan/plan.js';
import { symlinksOf, IMPLICIT_INIT, planInMemory, SITE } from '../../support/memory.js';

const SHIM = "# namespace\n__path__ = __import__('pkgutil').extend_path(__path__, __name__)\n";
const inWheels = (...wheels) =>
  Object.fromEntries(
    wheels.flatMap((files, index) =>
      Reflect.ownKeys(files).map((path) => [`w${index}/site-packages/${path}`, files[path]]),
    ),
  );

/** Copies the files in order and never overwrites, as the plainest install would. */
function copyMerge(wheels) {
  const copied = new Map();
  for (const [path, content] of wheels.flatMap(Object.entries)) {
    const isTaken = [...copied.keys()].some(
      (other) => `${path}/`.startsWith(`${other}/`) || other.startsWith(`${path}/`),
    );
    if (!isTaken) copied.set(path, content);
  }
  return Object.fromEntries(copied);
}

function filesSeenThrough({ fs, plan }) {
  const beneath = (path, real) =>
    fs.statSync(real).isDirectory()
      ? fs.readdirSync(real).flatMap((name) => beneath(`${path}/${name}`, `${real}/${name}`))
      : [[path, fs.readFileSync(real, 'utf8')]];
  const symlinks = [...plan.layout].filter(([, node]) => node.kind === 'symlink');
  return Object.fromEntries(
    symlinks.flatMap(([path, { runfilesPath }]) =>
      beneath(path.slice(SITE.length + 1), `/runfiles/${runfilesPath}`),
    ),
  );
}

test('the symlinks show what a copy would, with nothing beneath a symlink and no needless split', () => {
  const path = fc.tuple(
    fc.array(fc.constantFrom('a', 'b', 'c'), { maxLength: 3 }),
    fc.constantFrom('a', 'm.py', 'n.py', 'x.so', 'liby.so.1'),
  );
  const wheel = fc.array(fc.tuple(path, fc.constantFrom('one', 'two')), { maxLength: 8 });
  const toFiles = (entries) =>
    copyMerge(
      entries.map(([[directories, name], content]) => ({
        [[...directories, name].join('/')]: content,
      })),
    );
  fc.assert(
    fc.property(fc.array(wheel.map(toFiles), { maxLength: 4 }), (wheels) => {
      const planned = planInMemory(inWheels(...wheels));
      const expected = copyMerge(wheels);
      expect(filesSeenThrough(planned)).toEqual(expected);
      for (const [path, node] of planned.plan.layout) {
        if (!path.startsWith(`${SITE}/`)) continue;
        expect(planned.plan.layout.get(path.slice(0, path.lastIndexOf('/'))).kind).toBe(
          'directory',
        );
        const beneath = (files) =>
          Object.keys(files).filter((each) => each.startsWith(`${path.slice(SITE.length + 1)}/`));
        const isShared = wheels.filter((files) => beneath(files).length).length > 1;
        expect(node.kind).toBe(beneath(expected).length > 0 && isShared ? 'directory' : 'symlink');
      }
      const isLost = ([path, content]) => expected[path] !== content;
      expect(planned.plan.conflicts.length > 0).toBe(wheels.flatMap(Object.entries).some(isLost));
    }),
    { numRuns: 500 },
  );
});

test('a torch-shaped wheel of 10,000 files costs one symlink', () => {
  const files = {
    'torch/_C.cpython-311-x86_64-linux-gnu.so': '',
    'torch/lib/libtorch.so': '',
    'torch/lib/a.dylib': '',
  };
  for (let index = 0; index < 10_000; index++)
    files[`torch/${index % 2 ? 'include' : `sub${index % 150}`}/d${index % 40}/f${index}.h`] = '';
  expect(symlinksOf(planInMemory(inWheels(files)).plan)).toEqual({ torch: 'w0' });
});

test.for([
  ['an implicit one', IMPLICIT_INIT, 'V = 1', 'w1'],
  ['an empty one', '', 'V = 1', 'w1'],
  ['a pkgutil shim', SHIM, 'V = 1', 'w1'],
  [
    'another shim',
    SHIM,
    "try:\n  __import__('pkg_resources').declare_namespace(__name__)\nexcept ImportError:\n  pass",
    'w0',
  ],
  ['another implicit one', IMPLICIT_INIT, IMPLICIT_INIT, undefined],
])('an __init__.py settles quietly against %s', ([, first, second, winner]) => {
  const { plan } = planInMemory(
    inWheels({ 'p/__init__.py': first, 'p/a.py': '' }, { 'p/__init__.py': second, 'p/b.py': '' }),
  );
  expect([symlinksOf(plan)['p/__init__.py'], plan.conflicts]).toEqual([winner, []]);
});

test('a conflict within one wheel names its two files', () => {
  const { plan } = planInMemory({
    'w/site-packages/a.py': '',
    'w/bin/one': '1',
    'w/bin/two': '1',
    'w/data/bin/one': '2',
    'w/data/bin/two': '2',
  });
  expect(acceptPlan(plan)).toEqual([
    'w has different files for bin/one and 1 more: w/data/bin/one wins over w/bin/one',
  ]);
});

test('harmless overlaps are quiet, and harmful ones share one warning', () => {
  const quiet = planInMemory(
    inWheels(
      { 'same.py': 'x', LICENSE: 'a', '__pycache__/x.pyc': 'a' },
      { 'same.py': 'x', LICENSE: 'b', '__pycache__/x.pyc': 'b' },
    ),
  );
  expect(acceptPlan(quiet.plan)).toEqual([]);
  const loud = planInMemory(
    inWheels({ 'a.py': '1', 'b.py': '1', c: '' }, { 'a.py': '2', 'b.py': '2', 'c/d.py': '' }),
  );
  expect(acceptPlan(loud.plan)).toEqual([
    `wheels conflict at ${SITE}/a.py and 1 more: the file from w0 wins over the file from w1`,
    `wheels conflict at ${SITE}/c: the file from w0 wins over the directory from w1`,
  ]);
});

test("a wheel's data merges into the venv but cannot replace what makes it one", () => {
  const files = {
    'w/site-packages/m.py': '',
    'w/data/pyvenv.cfg': '',
    'w/bin/python3': '',
    'w/data/bin/x': '',
    'w/data/lib/python3.9/site-packages/n.py': '',
  };
  const symlinks = [...planInMemory(files, { imports: ['w/site-packages'] }).plan.layout].filter(
    ([, node]) => node.kind === 'symlink',
  );
  expect(symlinks.map(([path]) => path).sort()).toEqual(['bin/x', `${SITE}/m.py`, `${SITE}/n.py`]);
});
