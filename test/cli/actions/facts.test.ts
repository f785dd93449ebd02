import { createHash } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { gatherFacts } from '../../../launcher/cli/actions/facts.js';
import { makePlan } from '../../../launcher/plan/plan.js';
import { BuildTree } from '../../../launcher/read/tree/build-tree.js';
import { test, write } from '../../support/app.js';
import { makeElf } from '../../support/elf.js';
import { planInMemory } from '../../support/memory.js';

const HOST = { platform: 'linux', machine: '2-1-3e00', find: () => undefined };
const SHIM = "__path__ = __import__('pkgutil').extend_path(__path__, __name__)";

const WHEEL_FILES = [
  ['site-packages/ns/__init__.py', ''],
  ['site-packages/ns/__init__.py', SHIM],
  ['site-packages/ns/__init__.py', 'real = 1'],
  ['site-packages/ns/a/__init__.py', 'a = 1'],
  ['site-packages/ns/a/deep/b.py', 'b = 1'],
  ['site-packages/ns/a/deep/b.py', 'b = 2'],
  ['site-packages/ns', 'a file'],
  ['site-packages/one-1.0.dist-info/METADATA', 'Name: one\nVersion: 1.0\n\nVersion: 9'],
  ['site-packages/one-2.0.dist-info/METADATA', 'Name: one\nVersion: 2.0'],
  ['site-packages/two-1.0.dist-info/entry_points.txt', '[console_scripts]\ntwo = ns:main'],
  ['site-packages/ext/a.so', makeElf({ needed: ['libx.so'], runpath: '$ORIGIN/../x.libs' })],
  ['site-packages/ext/libmod.so', makeElf({ needed: ['liby.so'], symbols: ['PyInit_libmod'] })],
  ['site-packages/x.libs/libx.so', makeElf({ soname: 'libx.so', needed: ['liby.so'] })],
  ['data/lib/liby.so.1', makeElf({ soname: 'liby.so' })],
  ['bin/script', '#!python\nprint("é")'],
];
const OWN_FILES = [
  ['_main/pkg/own.so', makeElf({ needed: ['libx.so', 'libz.so'] })],
  ['_main/vendor/libz.so', makeElf({ soname: 'libz.so' })],
  ['_main/pkg/module.py', 'own = 1'],
];

/** Plans as the build does: from every name, and the facts of each repository. */
function planFromFacts(folder, repositories, { spec, settings }, asFolders) {
  const keys = [spec.main];
  const facts = repositories.map(([name, files]) => {
    for (const [key, content] of Object.entries(files)) write(`${folder}/${key}`, content);
    const listed = asFolders && name !== '_main' ? [name] : Object.keys(files);
    keys.push(...listed);
    const paths = listed.map((key) => [key, `${folder}/${key}`]);
    const gathered = gatherFacts(name, name === '_main' ? { libraries: paths } : { wheel: paths });
    return JSON.parse(JSON.stringify(gathered));
  });
  return makePlan({ tree: new BuildTree(keys, facts), spec, settings }, 'python3.11', HOST);
}

function toWheel(picked, index) {
  const hasFolder = picked.some(([path]) => path.startsWith('site-packages/ns/'));
  const files = picked.filter(([path]) => !hasFolder || path !== 'site-packages/ns');
  const name = `wheel${index}`;
  return [name, Object.fromEntries(files.map(([path, content]) => [`${name}/${path}`, content]))];
}

function outcome({ layout, imports, conflicts, warnings, libraries }) {
  return { layout: [...layout], imports, conflicts, warnings, path: libraries.searchPath };
}

test('names and facts give the layout and library path that the disk gives', ({ folder }) => {
  const wheels = fc.array(fc.shuffledSubarray(WHEEL_FILES, { minLength: 1 }), { maxLength: 3 });
  const seen = { conflicts: 0, paths: 0 };
  const property = fc.property(
    wheels,
    fc.subarray(OWN_FILES),
    fc.boolean(),
    (all, own, asFolders) => {
      const repositories = [...all.map(toWheel), ['_main', Object.fromEntries(own)]];
      const { plan } = planInMemory(Object.assign({}, ...repositories.map(([, files]) => files)));
      const forecast = planFromFacts(mkdtempSync(`${folder}/case-`), repositories, plan, asFolders);
      expect(outcome(forecast)).toEqual(outcome(plan));
      seen.conflicts += plan.conflicts.length;
      seen.paths += plan.libraries.searchPath.length;
    },
  );
  fc.assert(property, { numRuns: 80 });
  expect(Math.min(seen.conflicts, seen.paths)).toBeGreaterThan(10);
});

test('of a folder that is no wheel, only the libraries are read', ({ folder }) => {
  write(`${folder}/out/libx.so`, makeElf({ soname: 'libx.so' }));
  for (const name of ['large.bin', 'module.py']) write(`${folder}/out/${name}`, 'text');
  const { files, ...rest } = gatherFacts('//:out', { libraries: [['_main/out', `${folder}/out`]] });
  expect(Object.keys(files)).toEqual(['_main/out/libx.so']);
  expect(rest).toEqual({ label: '//:out', folders: ['_main/out'], names: ['_main/out/module.py'] });
});

test('wheels that ship bytecode in place of their sources merge as the sources would', ({
  folder,
}) => {
  const sources = (name) =>
    ['ns/__init__.py', `${name}.py`].map((path) => `${name}/site-packages/${path}`);
  const names = ['a', 'b'];
  const { plan } = planInMemory(
    Object.fromEntries(names.flatMap(sources).map((key) => [key, SHIM])),
  );
  const facts = names.map((name) =>
    gatherFacts(name, {
      wheel: sources(name).map((key) => [key, write(`${folder}/${key}`, SHIM)]),
    }),
  );
  const tree = new BuildTree(
    names.flatMap(sources).map((key) => `${key}c`),
    facts,
  );
  const { layout, conflicts } = makePlan({ ...plan, tree }, 'python3.11', HOST, true);
  expect(conflicts).toEqual([]);
  expect(layout.get('lib/python3.11/site-packages/a.pyc')).toEqual({
    kind: 'link',
    key: 'a/site-packages/a.pyc',
  });
  expect(tree.madeUpBeneath('a/site-packages/ns')).toEqual([]);
});

test('RECORD tells whether files that were not read have the same bytes', ({ folder }) => {
  const line = (path, text) =>
    `${path},sha256=${createHash('sha256').update(text).digest('base64url')},${text.length}\r\n`;
  const keyOf = (wheel, path) => `${wheel}/site-packages/${path}`;
  const listed = (key, text) => [key, write(`${folder}/${key}`, text)];
  const names = ['same.py', 'a,b.py', 'other.py', 'unhashed.py'];
  const unread = (wheel) => {
    const record = `${line('same.py', 'x')}${line('"a,b.py"', 'x')}${line('other.py', wheel)}unhashed.py,,`;
    return gatherFacts(wheel, {
      wheel: [listed(keyOf(wheel, 'w-1.dist-info/RECORD'), record)],
      named: names.map((name) => [keyOf(wheel, name), '/absent']),
    });
  };
  const read = gatherFacts('c', { wheel: names.map((name) => listed(keyOf('c', name), 'x')) });
  const tree = new BuildTree([], [unread('a'), unread('b'), read]);
  for (const other of ['b', 'c']) {
    const same = names.filter((name) => tree.haveSameBytes(keyOf('a', name), keyOf(other, name)));
    expect(same).toEqual(['same.py', 'a,b.py']);
  }
  expect(tree.ownerOf(keyOf('a', 'unhashed.py'))).toBe('a');
});

test('a large library is hashed only if RECORD does not fit it', ({ folder }) => {
  const size = 2 << 20;
  const digestWith = (recordedSize) => {
    const wheel = Object.entries({
      'w/libx.so': 'x'.repeat(size),
      'w/w-1.dist-info/RECORD': `libx.so,sha256=recorded,${recordedSize}`,
    }).map(([key, text]) => [key, write(`${folder}/${key}`, text)]);
    return gatherFacts('w', { wheel }).files['w/libx.so'].digest;
  };
  expect(digestWith(size)).toBe('recorded');
  expect(digestWith(size - 1)).toMatch(/^[\w-]{16}$/);
});
