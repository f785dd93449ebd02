import { expect } from 'vitest';
import { expectRefusal, test, write } from '../support/app.js';
import { DIST } from '../support/machine.js';
import { pins } from './read.js';

const MIB = 1 << 20;
const SMALL_HEAP = { env: { NODE_OPTIONS: '--max-old-space-size=400' } };
const nested = (open, middle, close, depth = 100_000) =>
  open.repeat(depth) + middle + close.repeat(depth);

test.for([
  ['blank lines', '\n'],
  ['comments', '#\n'],
  ['continued lines', ' \\\n'],
])('20 MiB of %s are read in a small heap', async ([, line], { app }) => {
  const lock = write(`${app.root}/r.txt`, `${line.repeat((20 * MIB) / line.length)}a==1\n`);
  const { stdout, stderr } = await app.cli(['pins', lock], SMALL_HEAP);
  expect([stderr, JSON.parse(stdout)]).toEqual(['', { pins: { a: '1' } }]);
});

test.for([
  ['requirements', () => 'a\n'.repeat(10 * MIB), 'more than 200000 entries'],
  ['options', () => '-x\n'.repeat(MIB), 'more than 200000 entries'],
  ['one line', () => 'a\\\n'.repeat(MIB), 'longer than 65536 characters'],
  ['ranges', () => `a>1${' '.repeat(60_000)},<2\n`.repeat(150), 'MiB of requirements and markers'],
  ['TOML lines', () => `a = '''${'a\n'.repeat(10 * MIB)}`, 'more than 1000000 lines'],
  ['TOML digits', () => `version = ${'1_'.repeat(10 * MIB)}1`, 'values'],
  ['TOML tables', () => '[[package]]\n'.repeat(300_000), 'tables, arrays and keys'],
  ['TOML numbers', () => `a = [${'1,'.repeat(10 * MIB)}]`, 'values'],
  ['TOML escapes', () => `a = "${'\\n'.repeat(10 * MIB)}"`, 'values'],
  ['JSON objects', () => `{"a": [${'{},'.repeat(7 * MIB)}{}]}`, 'tables, arrays and keys'],
  ['TOML arrays', () => `version = 1\na = ${nested('[', '', ']')}`, 'nested deeper than 64'],
  ['dotted keys', () => `[version${'.a'.repeat(100_000)}]`, 'nested deeper than 64'],
  ['JSON levels', () => nested('{"a":', '1', '}'), 'nested deeper than 64'],
  ['parentheses', () => `a ; ${nested('(', 'os_name == ""', ')', 5000)}`, 'nested deeper than 64'],
  ['one marker', () => `[[package]]\nname = "a"\nmarker = "${'('.repeat(MIB)}"`, 'longer than'],
])('too much of %s is refused', async ([, make, cause], { app }) => {
  const lock = write(`${app.root}/a.lock`, make());
  expectRefusal(await app.cli(['pins', lock], SMALL_HEAP), [lock, cause]);
});

test('an error after 60 MiB of blank lines is placed in a small heap', async ({ app }) => {
  const lock = write(`${app.root}/uv.lock`, `version = 1${'\n'.repeat(60 * MIB)}=`);
  expectRefusal(await app.cli(['pins', lock], SMALL_HEAP), [`${lock}:${60 * MIB + 1}: not valid`]);
});

test('brackets in strings and comments are no nesting', ({ directory }) => {
  const brackets = '['.repeat(100);
  const strings = [
    `"\\"${brackets}"`,
    `'\\'`,
    `'${brackets}'`,
    `"""\n"${brackets}""""`,
    `'''${brackets}'''`,
    '""',
  ];
  const text = `# ${brackets}\n[[package]]\nname = "a"\nversion = "1"\nb = [${strings}]\n`;
  expect(pins(write(`${directory}/uv.lock`, text))).toEqual({ a: '1' });
  expect(() => pins(write(`${directory}/uv.lock`, `${text}c = ${brackets}`))).toThrow(
    'nested deeper',
  );
});

test.for([
  ['yes | "$@" -', 'larger than 64 MiB: stdin'],
  ['"$@" <(yes)', 'larger than 64 MiB: /dev/fd/'],
  ['echo "-r /dev/stdin" > r.txt; yes | "$@" r.txt', 'r.txt:1: larger than 64 MiB'],
  ['"$@" - --settings <(yes " ") <<< a==1', 'larger than 1 MiB: /dev/fd/'],
])('an endless pipe is refused: %s', async ([script, cause], { app }) => {
  const args = ['-c', script, 'bash', process.execPath, `${DIST}/cli.mjs`, 'pins'];
  const result = await app.run({ file: 'bash', args, ...SMALL_HEAP });
  expectRefusal(result, [cause]);
});

test('included files share the limit on size, and nest only so far', ({ directory }) => {
  for (const name of ['a', 'b']) write(`${directory}/${name}`, `#${' '.repeat(33 * MIB)}`);
  expect(() => pins(write(`${directory}/r.txt`, '-r a\n-r a\n-r b'))).toThrow(
    'r.txt:3: larger than 64 MiB with the rest of the lock',
  );
  for (let level = 0; level < 70; level++) write(`${directory}/${level}`, `-r ${level + 1}`);
  expect(() => pins(`${directory}/0`)).toThrow('64:1: includes are nested deeper than 64 levels');
});
