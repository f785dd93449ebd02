import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mentionsSymbol, readSharedObject } from '../../../launcher/read/native/object-file.js';
import { sourceOf } from '../../support/elf.js';
import { makeMachO, makeUniversal, X86_64 } from '../../support/mach-o.js';

const NAMES = {
  needed: ['@rpath/libé.dylib', '/usr/lib/libSystem.B.dylib'],
  rpath: ['@loader_path/a:b'],
};
const THIN = makeMachO({
  ...NAMES,
  id: '@rpath/libx.dylib',
  weak: ['libw.dylib'],
  symbols: ['PyInit_x'],
});
const UNIVERSAL = makeUniversal(makeMachO({ cpu: X86_64, needed: ['other'] }), THIN);

test.for([
  ['one CPU', THIN],
  ['two CPUs', UNIVERSAL],
])('a file for %s gives its names, and needs no weak library', ([, bytes]) => {
  const object = readSharedObject(sourceOf(bytes));
  expect(object).toMatchObject({ ...NAMES, soname: '@rpath/libx.dylib', machine: 'mach-o' });
  const mentions = (name) => mentionsSymbol(sourceOf(bytes), object, name);
  expect([mentions('PyInit_x'), mentions('PyInit_y')]).toEqual([true, false]);
});

test('a Java class, a program and a file that is cut short are no libraries', () => {
  const java = Buffer.concat([Buffer.from('cafebabe00000041', 'hex'), Buffer.alloc(2000)]);
  const program = Buffer.from(THIN).fill(2, 12, 13);
  const cuts = [...UNIVERSAL.keys()].map((size) => UNIVERSAL.subarray(0, size));
  const read = [java, program, THIN.subarray(0, -1), ...cuts].map((bytes) =>
    readSharedObject(sourceOf(bytes)),
  );
  expect(read.filter(Boolean)).toEqual([]);
});

test('no damage makes the reader throw', () => {
  const edits = fc.array(fc.tuple(fc.nat(UNIVERSAL.length - 1), fc.nat(255)), { maxLength: 6 });
  fc.assert(
    fc.property(edits, (changes) => {
      const bytes = Buffer.from(UNIVERSAL);
      for (const [at, value] of changes) bytes[at] = value;
      expect(() => readSharedObject(sourceOf(bytes))).not.toThrow();
    }),
  );
});
