import fc from 'fast-check';
import { expect } from 'vitest';
import { LaunchError } from '../../../launcher/base/errors.js';
import { pinsOf, readLock } from '../../../launcher/cli/locks/lock.js';
import { parseMarker, SyntaxProblem } from '../../../launcher/cli/locks/markers.js';
import { test, write } from '../../support/app.js';

const MARKERS = {
  python_version: '3.11',
  python_full_version: '3.11.7',
  sys_platform: 'linux',
  os_name: 'posix',
  platform_release: '6.1.0-13-amd64',
};
const variable = (name) => MARKERS[name];
const pins = (file) => pinsOf(readLock(file, variable)).pins;

const LOCKS = {
  'requirements.txt': `# written by a tool
--index-url https://example.invalid/simple
--no-binary :all:
My.Package[extra, other]==1.0 \\
    --hash=sha256:aa \\
    --hash=sha256:bb
    # via something
numpy==1.24.4 ; python_full_version < "3.9" \\
    --hash=sha256:cc
numpy == 2.1.0; python_version >= '3.9' and (sys_platform == "linux" or os_name == "nt") --hash=sha256:dd  # why
colorama==0.4.6 ; sys_platform == "win32"
torch @ https://example.invalid/torch-2.1.0%2Bcpu-cp311-none-any.whl#sha256=ee ; os_name == "posix"
local @ git+https://example.invalid/x.git@abc
-e ./src
-e git+https://example.invalid/y.git#egg=y
loose>=1
`,
  'poetry.lock': `[[package]]
name = "My.Package"
version = "1.0"
python-versions = "*"
[[package]]
name = "numpy"
version = "1.24.4"
python-versions = ">=3.8,<3.9"
[[package]]
name = "numpy"
version = "2.1.0"
groups = ["main", "dev"]
markers = {main = "python_version >= \\"3.9\\"", dev = "os_name == 'nt'"}
[[package]]
name = "colorama"
version = "0.4.6"
markers = "sys_platform == \\"win32\\""
[[package]]
name = "torch"
version = "2.1.0+cpu"
markers = "extra == \\"ml\\""
[metadata]
lock-version = "2.1"
`,
  'uv.lock': `version = 1
[[package]]
name = "my-package"
version = "1.0"
[[package]]
name = "numpy"
version = "1.24.4"
resolution-markers = ["python_full_version < '3.9'"]
[[package]]
name = "numpy"
version = "2.1.0"
resolution-markers = ["python_full_version == '3.10.*'", "python_full_version == '3.11.*'"]
[[package]]
name = "own"
source = { editable = "." }
[[package]]
name = "torch"
version = "2.1.0+cpu"
`,
  'pylock.toml': `lock-version = "1.0"
[[packages]]
name = "my-package"
wheels = [{ url = "https://example.invalid/my_package-1.0-py3-none-any.whl" }]
[[packages]]
name = "numpy"
version = "1.24.4"
marker = "python_version < '3.9'"
[[packages]]
name = "numpy"
version = "2.1.0"
marker = "python_version >= '3.9'"
[[packages]]
name = "torch"
version = "2.1.0+cpu"
marker = "'ml' in extras"
`,
};

test.for(Object.keys(LOCKS))(
  '%s gives its pins, under any name and however it was saved',
  (name, { folder }) => {
    const windows = LOCKS[name].replaceAll('\n', '\r\n');
    const utf16 = () => Buffer.from(`\uFEFF${windows}`, 'utf16le');
    for (const content of [LOCKS[name], `\uFEFF${windows}`, utf16(), utf16().swap16()]) {
      for (const file of [name, 'other.lock']) {
        expect(pins(write(`${folder}/${file}`, content))).toEqual({
          'my-package': '1.0',
          numpy: '2.1.0',
          torch: '2.1.0+cpu',
        });
      }
    }
  },
);

test('includes are relative to their file, and a loop of them ends', ({ folder }) => {
  write(
    `${folder}/sub/b.txt`,
    'b==2\n--requirement=../a.txt\n-c "c d.txt"\n./wheels/e-5-py3-none-any.whl\n',
  );
  write(`${folder}/sub/c d.txt`, 'c===3\n');
  expect(pins(write(`${folder}/a.txt`, 'a==1\n-r sub/b.txt\na==1.0\n'))).toEqual({
    a: '1.0',
    b: '2',
    c: '3',
    e: '5',
  });
});

test('a package that is left at two versions gets a warning and no pin', ({ folder }) => {
  const result = pinsOf(readLock(write(`${folder}/r.txt`, 'a==1\na==2\n'), variable));
  expect(result).toEqual({
    pins: {},
    warnings: [`${folder}/r.txt:1: a is locked at 1 and 2, so it gets no pin`],
  });
});

test.for([
  ['r.txt', 'a==1\nb=2\n', 'r.txt:2: not a valid requirement'],
  ['r.txt', 'a==1 ; colour == "red"', 'r.txt:1: not a valid marker'],
  ['r.txt', `a==1 ; ${'('.repeat(5000)}`, 'r.txt:1: not a valid marker'],
  ['r.txt', '\n-r absent.txt', 'r.txt:2: cannot read the lock (ENOENT)'],
  ['r.txt', '-r https://example.invalid/r.txt', 'only local files'],
  ['uv.lock', 'version = 1\n[[package]]\nname = \n', 'uv.lock:3:'],
  ['uv.lock', 'version = 2\n', 'only version 1'],
  ['pyproject.toml', '[project]\nname = "x"\n', 'lists no packages'],
])('a bad %s is named with its cause (%#)', ([name, content, cause], { folder }) => {
  expect(() => pins(write(`${folder}/${name}`, content))).toThrow(cause);
});

test.for([
  ['python_version > "3.9"', true],
  ['"3.11" == python_version', true],
  ['python_full_version ~= "3.10.0"', false],
  ['os.name == "nt" and os_name == "x" or sys_platform != "win32"', true],
  ['os_name == "nt" and (os_name == "x" or sys_platform != "win32")', false],
  ['"amd" in platform_release and python_version not in "2.7 3.6"', true],
  ['extra == "Fast_Mode"', true],
  ['extra == "slow"', false],
])('the marker %s is %s', ([text, wanted]) => {
  expect(parseMarker(text)({ variable, extras: ['fast-mode'] })).toBe(wanted);
});

test('markers must be whole', () => {
  for (const text of [
    '',
    'os_name',
    'os_name ==',
    '(os_name == "a"',
    'os_name == "a" or',
    'os_name == "a" "b"',
    'os_name or "a"',
  ]) {
    expect(() => parseMarker(text), text).toThrow(SyntaxProblem);
  }
});

test('a damaged lock gives pins or a clear error', ({ folder }) => {
  const noise = fc.constantFrom(
    '',
    '\n',
    '\\',
    ';',
    '"',
    "'",
    '(',
    '[',
    ']',
    '=',
    '@',
    '#',
    ' ',
    '-r ',
    '\0',
    '*',
    '1',
    'é',
    '{}',
  );
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.keys(LOCKS)),
      fc.array(fc.tuple(fc.nat(), fc.nat(12), noise), { minLength: 1, maxLength: 3 }),
      (name, edits) => {
        const damage = (text, [at, length, insert]) =>
          text.slice(0, at % text.length) + insert + text.slice((at % text.length) + length);
        const file = write(`${folder}/${name}`, edits.reduce(damage, LOCKS[name]));
        try {
          expect(Object.values(pins(file)).every((version) => typeof version === 'string')).toBe(
            true,
          );
        } catch (error) {
          expect(error).toBeInstanceOf(LaunchError);
          expect(error.message).toContain(file);
        }
      },
    ),
    { numRuns: 1500 },
  );
});
