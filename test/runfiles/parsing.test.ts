import fc from 'fast-check';
import { expect } from 'vitest';
import { Runfiles, RunfilesError } from '../../runfiles/index.js';
import { RepoMapping } from '../../runfiles/repo-mapping.js';
import { manifestLine, test, write } from '../support/app.js';

const open = (directory, content) => Runfiles.fromManifest(write(`${directory}/MANIFEST`, content));

test.for([
  ['nospace', 'expected a path'],
  ['a/../../b /x', '".."'],
  ['/absolute /x', 'relative'],
  ['a//b /x', 'empty'],
  ['a /x\0', 'NUL'],
  [`${'a/'.repeat(300)}b /x`, '256 directories'],
  [`a /${'x'.repeat(200_000)}`, 'longer than'],
])('a malformed manifest line is named (%#)', ([line, cause], { directory }) => {
  expect(() => open(directory, `good /x\n${line}\n`)).toThrow(
    new RegExp(`^${directory}/MANIFEST:2: .*${cause}`),
  );
});

test('a malformed mapping line is named', ({ directory }) => {
  expect(() => new RepoMapping(write(`${directory}/map`, ',a,b\nonly,two\n'))).toThrow(
    `${directory}/map:2: expected`,
  );
});

test('a manifest that cannot be read is named', ({ directory }) => {
  expect(() => Runfiles.fromManifest(`${directory}/absent`)).toThrow(
    `cannot read (ENOENT): ${directory}/absent`,
  );
});

test('a loop of symlinks is refused, and one that leaves the root leads nowhere', ({
  directory,
}) => {
  const runfiles = open(directory, 'a/one two\na/two one\na/grow grow/x\na/out ../../x\n');
  for (const path of ['a/one', 'a/grow'])
    expect(() => runfiles.rlocation(path)).toThrow(/links loop/);
  expect(runfiles.rlocation('a/out')).toBeUndefined();
});

test('an entry beneath a directory entry wins over the directory', ({ directory }) => {
  write(`${directory}/tree/one`, '');
  const runfiles = open(directory, `a/tree ${directory}/tree\na/tree/two /two\n`);
  expect(runfiles.list('a/tree')).toEqual(['one', 'two']);
  expect(['a/tree/one', 'a/tree/two'].map((path) => runfiles.rlocation(path))).toEqual([
    `${directory}/tree/one`,
    '/two',
  ]);
});

test.for([
  Buffer.from('\uFEFFa/é /x\r\n\r\nb /y'),
  Buffer.from('\uFEFFa/é /x\r\nb /y\r\n', 'utf16le'),
  Buffer.from('\uFEFFa/é /x\nb /y\n', 'utf16le').swap16(),
])('a manifest that an editor saved reads the same (%#)', (bytes, { directory }) => {
  expect(['a/é', 'b'].map((path) => open(directory, bytes).rlocation(path))).toEqual(['/x', '/y']);
});

test('every name survives escaping, also across the chunks of a large file', ({ directory }) => {
  const name = fc.string({ unit: fc.constantFrom(...'ab \\\nsné€'), minLength: 1 });
  fc.assert(
    fc.property(fc.uniqueArray(name), fc.nat(100), (names, shift) => {
      const filler = `filler /${'x'.repeat(65_400 + shift)}\n`;
      const runfiles = open(
        directory,
        filler + names.map((each) => manifestLine(`r/${each}`, `/t/${each}`)).join(''),
      );
      expect(names.map((each) => runfiles.rlocation(`r/${each}`))).toEqual(
        names.map((each) => `/t/${each}`),
      );
    }),
  );
});

test('any manifest or mapping gives a result or a clear error', ({ directory }) => {
  const pieces = fc.constantFrom(
    'a',
    'b',
    '/',
    '..',
    '.',
    ' ',
    '\n',
    '\\',
    '\\s',
    ',',
    '*',
    '\r',
    '\0',
    'é',
  );
  const bytes = fc.oneof(fc.string({ unit: pieces, maxLength: 40 }), fc.uint8Array());
  fc.assert(
    fc.property(bytes, (content) => {
      const file = write(`${directory}/fuzzed`, content);
      const attempts = [
        () => new RepoMapping(file).lookup('a', 'b'),
        () => ['a', 'a/b'].map((path) => Runfiles.fromManifest(file).list(path)),
      ];
      for (const attempt of attempts) {
        try {
          attempt();
        } catch (error) {
          expect(error).toBeInstanceOf(RunfilesError);
          expect(error.message).toContain(file);
        }
      }
    }),
    { numRuns: 1000 },
  );
});
