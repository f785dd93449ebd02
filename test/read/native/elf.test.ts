import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSharedObject } from '../../../launcher/read/native/object-file.js';
import { makeElf, sourceOf } from '../../support/elf.js';

const HEADERS = { needed: ['libz.so.1', 'liba.so'], soname: 'libme.so.2' };

test.for([
  [32, true],
  [32, false],
  [64, true],
  [64, false],
])('an ELF file of %i bits is read (little-endian: %s)', ([bits, little]) => {
  const object = readSharedObject(
    sourceOf(makeElf({ ...HEADERS, rpath: '$ORIGIN:/x', bits, little })),
  );
  expect(object).toMatchObject({ ...HEADERS, rpath: ['$ORIGIN', '/x'], runpath: undefined });
});

test('DT_RUNPATH switches DT_RPATH off, and may be long', () => {
  const runpath = Array.from({ length: 2000 }, (_, index) => `$ORIGIN/../_solib/${index}`);
  expect(
    readSharedObject(sourceOf(makeElf({ rpath: '/a', runpath: runpath.join(':') }))),
  ).toMatchObject({ rpath: [], runpath });
});

test('only the headers of a large file are read', () => {
  const reads = [];
  expect(
    readSharedObject(sourceOf(makeElf({ ...HEADERS, padding: 20 << 20 }), reads)),
  ).toMatchObject(HEADERS);
  expect(reads.reduce((sum, size) => sum + size)).toBeLessThan(8192);
});

test('a linker script and every truncation are passed over', () => {
  const bytes = makeElf(HEADERS);
  const cuts = Array.from({ length: bytes.length }, (_, length) => bytes.subarray(0, length));
  for (const each of [Buffer.from('INPUT(libz.so.1)'.padEnd(200)), ...cuts])
    expect(readSharedObject(sourceOf(each))).toBeUndefined();
});

test('a damaged file gives headers or nothing, within a bounded read', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 2, 127, 255)), {
    minLength: 1,
    maxLength: 6,
  });
  fc.assert(
    fc.property(fc.constantFrom(32, 64), fc.boolean(), damage, (bits, little, changes) => {
      const bytes = makeElf({ ...HEADERS, runpath: '$ORIGIN', bits, little });
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      const reads = [];
      const object = readSharedObject(sourceOf(bytes, reads));
      expect(object?.needed.every((name) => typeof name === 'string') ?? true).toBe(true);
      expect(reads.length).toBeLessThan(100);
    }),
    { numRuns: 5000 },
  );
});
