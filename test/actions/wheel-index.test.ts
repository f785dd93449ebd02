import { mkdtempSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { indexFiles } from '../../launcher/actions/index-files.js';
import { planPortably } from '../../launcher/binary/plans/portable.js';
import { renderPlanFile } from '../../launcher/binary/plans/records.js';
import { makePlan } from '../../launcher/plan/plan.js';
import { BuildTree } from '../../launcher/read/tree/build-tree.js';
import { encodeIndex, openIndex } from '../../launcher/read/tree/wheel-index.js';
import { test, write } from '../support/app.js';
import { makeElf } from '../support/elf.js';
import { planInMemory } from '../support/memory.js';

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

/** Reads files as an action does, and opens what it wrote. */
function indexOf(directory, label, target) {
  const { wheel, others, directories } = indexFiles(target);
  const bytes = encodeIndex(label, new Map([...others, ...wheel]), directories);
  return openIndex(write(`${directory}/${label}.index`, bytes));
}

function writeAll(directory, files) {
  return Object.entries(files).map(([runfilesPath, content]) => [
    runfilesPath,
    write(`${directory}/${runfilesPath}`, content),
  ]);
}

/**
 * Plans as the build does. It knows a wheel by each file's name, as one directory, or by an index
 * alone.
 */
function planFromIndexes(directory, repositories, { spec, settings }, knownBy) {
  const runfilesPaths = [spec.main];
  const given = repositories.map(([name, files]) => {
    const written = writeAll(directory, files);
    const isWheel = name !== '_main';
    const listed = isWheel && knownBy === 'directory' ? [[name, `${directory}/${name}`]] : written;
    const isWhole = isWheel && knownBy === 'index';
    if (!isWhole) runfilesPaths.push(...listed.map(([runfilesPath]) => runfilesPath));
    return {
      index: indexOf(directory, name, { [isWheel ? 'wheel' : 'libraries']: listed }),
      isWhole,
    };
  });
  return makePlan(
    { tree: new BuildTree(runfilesPaths, given), spec, settings },
    'python3.11',
    HOST,
  );
}

function toWheel(picked, index) {
  const hasDirectory = picked.some(([path]) => path.startsWith('site-packages/ns/'));
  const files = picked.filter(([path]) => !hasDirectory || path !== 'site-packages/ns');
  const name = `wheel${index}`;
  return [name, Object.fromEntries(files.map(([path, content]) => [`${name}/${path}`, content]))];
}

function outcome({ layout, imports, conflicts, warnings, libraries }) {
  // Only a build foresees the files that Bazel adds.
  const nodes = [...layout].map(([path, node]) => [path, { ...node, implicitInits: undefined }]);
  return { layout: nodes, imports, conflicts, warnings, path: libraries.searchPath };
}

test('names and wheel indexes give the layout and library path that the disk gives', ({
  directory,
}) => {
  const wheels = fc.array(fc.shuffledSubarray(WHEEL_FILES, { minLength: 1 }), { maxLength: 3 });
  const seen = { conflicts: 0, paths: 0 };
  const property = fc.property(
    wheels,
    fc.subarray(OWN_FILES),
    fc.constantFrom('names', 'directory', 'index'),
    (all, own, knownBy) => {
      const repositories = [...all.map(toWheel), ['_main', Object.fromEntries(own)]];
      const { plan } = planInMemory(Object.assign({}, ...repositories.map(([, files]) => files)));
      const forecast = planFromIndexes(
        mkdtempSync(`${directory}/case-`),
        repositories,
        plan,
        knownBy,
      );
      expect(outcome(forecast)).toEqual(outcome(plan));
      seen.conflicts += plan.conflicts.length;
      seen.paths += plan.libraries.searchPath.length;
    },
  );
  fc.assert(property, { numRuns: 80 });
  expect(Math.min(seen.conflicts, seen.paths)).toBeGreaterThan(10);
});

test('of a directory that is no wheel, only the libraries are read', ({ directory }) => {
  write(`${directory}/out/libx.so`, makeElf({ soname: 'libx.so' }));
  for (const name of ['large.bin', 'module.py']) write(`${directory}/out/${name}`, 'text');
  const { others, directories } = indexFiles({ libraries: [['_main/out', `${directory}/out`]] });
  expect(Object.fromEntries(others)).toEqual({
    '_main/out/libx.so': expect.objectContaining({ object: expect.anything() }),
    '_main/out/module.py': {},
  });
  expect(directories).toEqual(['_main/out']);
});

test('wheels that ship bytecode in place of their sources merge as the sources would', ({
  directory,
}) => {
  const sources = (name) =>
    ['ns/__init__.py', `${name}.py`].map((path) => `${name}/site-packages/${path}`);
  const names = ['a', 'b'];
  const { plan } = planInMemory(
    Object.fromEntries(names.flatMap(sources).map((runfilesPath) => [runfilesPath, SHIM])),
  );
  const index = names.map((name) => {
    const wheel = sources(name).map((runfilesPath) => [
      runfilesPath,
      write(`${directory}/${runfilesPath}`, SHIM),
    ]);
    return { index: indexOf(directory, name, { wheel }), isWhole: false };
  });
  const tree = new BuildTree(
    names.flatMap(sources).map((runfilesPath) => `${runfilesPath}c`),
    index,
  );
  const { layout, conflicts } = makePlan({ ...plan, tree }, 'python3.11', HOST, true);
  expect(conflicts).toEqual([]);
  expect(layout.get('lib/python3.11/site-packages/a.pyc')).toEqual({
    kind: 'symlink',
    runfilesPath: 'a/site-packages/a.pyc',
  });
  expect(tree.implicitInitsBeneath('a/site-packages/ns')).toEqual([]);
});

test('a patched file differs from its twin, whatever RECORD says', ({ directory }) => {
  const given = ['plain', 'patched'].map((name) => {
    const wheel = writeAll(directory, {
      [`${name}/site-packages/same.py`]: 'V = 1',
      [`${name}/site-packages/both.py`]: name === 'plain' ? 'V = 1' : 'V = 2',
      [`${name}/site-packages/${name}-1.dist-info/RECORD`]:
        'both.py,sha256=old,5\nsame.py,sha256=0,5',
    });
    return { index: indexOf(directory, name, { wheel }), isWhole: true };
  });
  const tree = new BuildTree([], given);
  const isSame = (name) =>
    tree.haveSameBytes(`plain/site-packages/${name}`, `patched/site-packages/${name}`);
  expect(['same.py', 'both.py'].map(isSame)).toEqual([true, false]);
});

test('a plan reads as much of a large wheel as of a small one, and is as long', ({ directory }) => {
  const costOf = (count) => {
    const headers = Array.from({ length: count }, (_, at) => [`p/include/${at % 50}/${at}.h`, '']);
    const contents = [
      ['p/__init__.py', 'V = 1'],
      ['p/templates/env.py', ''],
      ['p/lib/ext.so', makeElf({ needed: ['libb.so', 'libmissing.so'], rpath: '$ORIGIN/../../b' })],
      ...headers,
    ];
    const wheels = {
      p: Object.fromEntries(contents.map(([path, text]) => [`p/site-packages/${path}`, text])),
      b: { 'b/site-packages/b/libb.so': makeElf({ soname: 'libb.so' }) },
    };
    let entries = 0;
    const given = Object.entries(wheels).map(([name, files]) => {
      const index = indexOf(directory, name, { wheel: writeAll(directory, files) });
      const read = (stored) => {
        const record = index.read(stored);
        entries += record.files.length + record.directories.length;
        return record;
      };
      return { index: { ...index, read }, isWhole: true };
    });
    const { spec, settings } = planInMemory({ ...wheels.p, ...wheels.b }).plan;
    const tree = new BuildTree([spec.main], given);
    const { plan } = planPortably({ tree, spec, settings });
    const bytes = renderPlanFile(tree, plan, []);
    expect(bytes.includes('\0folded\0p\0rpaths\0')).toBe(true);
    return { entries, bytes: bytes.length };
  };
  expect(costOf(500)).toEqual(costOf(1));
});
