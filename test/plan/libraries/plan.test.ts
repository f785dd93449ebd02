import { expect, test } from 'vitest';
import { makeElf } from '../../support/elf.js';
import { planInMemory, SITE } from '../../support/memory.js';

const needing = (...needed) => makeElf({ needed });
const library = (mark = '') => makeElf({ symbols: [mark] });
const GATHERED = '.pylaunch/libraries';

function plan(files, options) {
  const { libraries, warnings } = planInMemory(files, options).plan;
  const gathered = Object.fromEntries(
    [...libraries.gathered].map(([name, { path }]) => [name, path]),
  );
  return {
    path: libraries.searchPath.map(({ path }) => path),
    gathered,
    warnings,
    variable: libraries.variable,
  };
}

test('only directories that supply something are added, in link order', () => {
  const files = {
    '_main/ext.so': needing('libz1.so', 'liba.so', 'libc.so.6'),
    '_main/z/libz1.so': needing('libdeep.so'),
    '_main/a/liba.so': library(),
    '_main/deep.d/libdeep.so': library(),
    '_main/unused/libunused.so': needing('libother.so'),
    '_main/other/libother.so': library(),
    '_main/sysroot/libc.so.6': library(),
  };
  expect(plan(files)).toMatchObject({ path: ['_main/z', '_main/a', '_main/deep.d'], warnings: [] });
  expect(
    plan(files, { settings: { libraryPaths: ['_main/other/', '_main/a', '_main/a'] } }).path,
  ).toEqual(['_main/other', '_main/a', '_main/z', '_main/deep.d']);
});

test('a module called libNAME counts as an extension by its init function', () => {
  const files = {
    '_main/libpy.so': makeElf({ needed: ['liba.so'], symbols: ['PyInit_libpy'] }),
    '_main/a/liba.so': library(),
  };
  expect(plan(files).path).toEqual(['_main/a']);
});

test('DT_RPATH serves the whole closure, and DT_RUNPATH only its own library', () => {
  const files = (kind) => ({
    '_main/p/ext.so': makeElf({ needed: ['liba.so'], [kind]: '${ORIGIN}/../libs' }),
    '_main/libs/liba.so': needing('libb.so'),
    '_main/libs/libb.so': library(),
  });
  expect([plan(files('rpath')).path, plan(files('runpath')).path]).toEqual([[], ['_main/libs']]);
});

test('a library in a wheel is used through the venv, where its rpath reaches other wheels', () => {
  const files = {
    'a/site-packages/a/ext.so': needing('libb.so'),
    'b/site-packages/nv/b/libb.so': makeElf({ needed: ['libk.so'], runpath: '$ORIGIN/../k' }),
    'k/site-packages/nv/k/libk.so': library(),
  };
  expect(plan(files).path).toEqual([`${SITE}/nv/b`]);
});

test("the system's library is left alone, unless the plan is for another machine", () => {
  const files = { '_main/ext.so': needing('libz.so.1'), '_main/z/libz.so.1': library() };
  const find = (name) => `/usr/lib/${name}`;
  expect([
    plan(files, { host: { find } }).path,
    plan(files, { host: { find, prefersRunfiles: true } }).path,
  ]).toEqual([[], ['_main/z']]);
});

test('two different candidates get a warning, and two equal ones do not', () => {
  const files = {
    '_main/ext.so': needing('libp.so'),
    '_main/a/libp.so': library('a'),
    '_main/b/libp.so': library('b'),
  };
  expect(plan(files)).toMatchObject({
    path: ['_main/a'],
    warnings: [expect.stringMatching(/_main\/a\/libp.so wins over _main\/b\/libp.so/)],
  });
  expect(plan({ ...files, '_main/b/libp.so': library('a') }).warnings).toEqual([]);
});

test('what the loader could not load is passed over', () => {
  const files = {
    '_main/ext.so': needing('libp.so'),
    '_main/a/libp.so': 'INPUT(libp.so.1)',
    '_main/b/libp.so': library().subarray(0, 100),
    '_main/c/libp.so': makeElf({ cpu: 183 }),
    '_main/d/libp.so': library(),
    '_main/arm.so': makeElf({ cpu: 183, needed: ['libp.so'] }),
  };
  expect(plan(files)).toMatchObject({ path: ['_main/d'], warnings: [] });
});

test.for([
  ['the C library', { '_main/a/libc.so.6': library() }],
  ['a linker script for another needed library', { '_main/a/libq.so': 'INPUT(x)' }],
])('a directory that also holds %s is not exposed', ([, extra]) => {
  const files = {
    '_main/ext.so': needing('libp.so', 'libq.so'),
    '_main/a/libp.so': library(),
    '_main/b/libq.so': library(),
    ...extra,
  };
  expect(plan(files)).toMatchObject({
    path: [GATHERED, '_main/b'],
    gathered: { 'libp.so': '_main/a/libp.so' },
  });
});

test('a library is found by its soname when no file has that name', () => {
  const files = {
    '_main/ext.so': needing('libp.so.1'),
    '_main/a/libp.so.1.2.3': makeElf({ soname: 'libp.so.1' }),
  };
  expect(plan(files).gathered).toEqual({ 'libp.so.1': '_main/a/libp.so.1.2.3' });
});

test('a version that lost supplies no library', () => {
  const files = {
    'a/site-packages/p-1.dist-info/METADATA': '',
    'b/site-packages/p-2.dist-info/METADATA': '',
    'b/site-packages/p/libp.so': library(),
    '_main/ext.so': needing('libp.so'),
  };
  expect(plan(files).path).toEqual([]);
});

test('macOS gets the declared directories in its own variable', () => {
  const files = {
    '_main/ext.so': needing('libp.so'),
    '_main/a/libp.so': library(),
    '_main/b/libq.dylib': '',
  };
  const planned = plan(files, {
    host: { platform: 'darwin' },
    settings: { libraryPaths: ['_main/b'] },
  });
  expect(planned).toMatchObject({ variable: 'DYLD_LIBRARY_PATH', path: ['_main/b'] });
});

test('a declared directory that is not there is refused', () => {
  expect(() => plan({}, { settings: { libraryPaths: ['_main/absent'] } })).toThrow(
    '/runfiles/_main/absent',
  );
});
