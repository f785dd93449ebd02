import { expect, test } from 'vitest';
import { inLoadOrder } from '../../../launcher/plan/libraries/loaded.js';
import { makeElf } from '../../support/elf.js';
import { makeMachO } from '../../support/mach-o.js';
import { planInMemory, SITE } from '../../support/memory.js';

const GATHERED = '.pylaunch/libraries';
const library = (name, options) => makeMachO({ id: `@rpath/${name}`, ...options });
const needing = (name, ...rpath) => makeMachO({ needed: [`@rpath/${name}`], rpath });

function plan(files, { platform, ...options } = { platform: 'darwin' }) {
  const host = { platform, machine: undefined };
  const { libraries } = planInMemory(files, { ...options, host }).plan;
  const pathsOf = (places) => [...places].map(({ path }) => path);
  const needs = inLoadOrder(libraries.extensions).filter(({ via }) => via !== 'import');
  return {
    ways: needs.map(({ via }) => via),
    variable: libraries.variable,
    path: pathsOf(libraries.searchPath),
    fallback: pathsOf(libraries.fallback),
    gathered: pathsOf(libraries.gathered.values()),
  };
}

test('a wheel that has its own libraries needs no variable', () => {
  const needed = [
    '@loader_path/.dylibs/liba.dylib',
    '/usr/lib/libc++.1.dylib',
    '@rpath/Q.framework/Q',
  ];
  expect(
    plan({
      'a/site-packages/a/ext.so': makeMachO({ needed, rpath: ['@loader_path'] }),
      'a/site-packages/a/.dylibs/liba.dylib': library('liba.dylib'),
      'a/site-packages/a/Q.framework/Q': '',
    }),
  ).toMatchObject({ ways: ['rpath', 'system', 'rpath'], path: [], fallback: [] });
});

test("an rpath into another wheel's part of a package is served by the fallback path", () => {
  expect(
    plan({
      'a/site-packages/mlx/core.so': needing('libmlx.dylib', '@loader_path/lib'),
      'b/site-packages/mlx/lib/libmlx.dylib': library('libmlx.dylib', {
        needed: ['@rpath/libnext.dylib'],
        rpath: ['@loader_path'],
      }),
      'b/site-packages/mlx/lib/libnext.dylib': library('libnext.dylib'),
    }),
  ).toMatchObject({
    ways: ['inferred', 'rpath'],
    path: [],
    fallback: [GATHERED],
    gathered: [`${SITE}/mlx/lib/libmlx.dylib`],
  });
});

test('a first-party library is found by its name, and that of another wheel never', () => {
  const files = {
    'a/site-packages/boost/ext.so': needing('libomp.dylib', '/opt/homebrew/opt/libomp/lib'),
    'b/site-packages/torch/lib/libomp.dylib': library('libomp.dylib'),
  };
  expect(plan(files)).toMatchObject({ ways: ['missing'], fallback: [] });
  expect(plan({ ...files, '_main/lib/libomp.dylib': library('libomp.dylib') })).toMatchObject({
    ways: ['inferred'],
    gathered: ['_main/lib/libomp.dylib'],
  });
});

test('a library that an earlier import loads is neither missing nor put on a path', () => {
  expect(
    plan({
      'a/site-packages/vision/ext.so': needing('libc10.dylib'),
      'b/site-packages/torch/lib/libc10.dylib': library('libc10.dylib'),
    }),
  ).toMatchObject({ ways: ['loaded'], fallback: [] });
});

test.for([
  [['so'], { variable: 'LD_LIBRARY_PATH', fallback: [] }],
  [['dylib'], { variable: 'DYLD_LIBRARY_PATH', fallback: [] }],
  [['so', 'dylib'], { variable: 'LD_LIBRARY_PATH', fallback: ['_main/lib'] }],
])('for an unknown machine, a named directory with %j gives %j', ([kinds, wanted]) => {
  const contents = { so: makeElf(), dylib: library('liba.dylib') };
  const files = Object.fromEntries(kinds.map((kind) => [`_main/lib/liba.${kind}`, contents[kind]]));
  const options = { platform: undefined, settings: { libraryPaths: ['_main/lib'] } };
  expect(plan(files, options)).toMatchObject({ ...wanted, path: ['_main/lib'] });
});

test('Linux passes over the extensions for a Mac', () => {
  const files = {
    '_main/ext.so': needing('liba.dylib'),
    '_main/liba.dylib': library('liba.dylib'),
  };
  expect(plan(files, { platform: 'linux' })).toMatchObject({ ways: [], fallback: [] });
});
