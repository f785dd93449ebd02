import fc from 'fast-check';
import { expect } from 'vitest';
import { LaunchError } from '../../launcher/base/errors.js';
import { test, write } from '../support/app.js';
import { pins, read } from './read.js';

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
  'pdm.lock': `[metadata]
lock_version = "4.5.0"
[[metadata.targets]]
requires_python = ">=3.8,<3.9"
[[metadata.targets]]
requires_python = ">=3.9"
[[package]]
name = "My.Package"
version = "1.0"
[[package]]
name = "My.Package"
version = "1.0"
extras = ["extra"]
[[package]]
name = "numpy"
version = "1.24.4"
marker = "python_version < \\"3.9\\""
[[package]]
name = "numpy"
version = "2.1.0"
marker = "python_version >= \\"3.9\\""
[[package]]
name = "torch"
version = "2.1.0+cpu"
`,
  'early-uv.lock': `version = 1
[[distribution]]
name = "my-package"
version = "1.0"
source = "editable+."
[[distribution.dependencies]]
name = "numpy"
version = "1.24.4"
marker = "python_version < '3.9'"
[[distribution.dependencies]]
name = "numpy"
version = "2.1.0"
marker = "python_version >= '3.9'"
[[distribution]]
name = "numpy"
version = "1.24.4"
[[distribution]]
name = "numpy"
version = "2.1.0"
[[distribution]]
name = "torch"
version = "2.1.0"
environment-markers = ["sys_platform == 'darwin'"]
[[distribution]]
name = "torch"
version = "2.1.0+cpu"
environment-markers = ["sys_platform != 'darwin'"]
`,
  'Pipfile.lock': `{
  "_meta": {"pipfile-spec": 6, "requires": {"python_version": "3.11"}},
  "default": {
    "My.Package": {"hashes": ["sha256:aa"], "version": "==1.0"},
    "colorama": {"version": "==0.4.6", "markers": "sys_platform == 'win32'"},
    "pywin32": {"version": "==306", "sys_platform": "== 'win32'"},
    "own": {"editable": true, "path": "."}
  },
  "develop": {"My.Package": {"version": "==0.9"}, "numpy": {"version": "==2.1.0", "markers": "python_version >= '3.9'"}},
  "ml": {"torch": {"file": "https://example.invalid/torch-2.1.0%2Bcpu-cp311-none-any.whl"}}
}
`,
};

test.for(Object.keys(LOCKS))(
  '%s gives its pins, under any name and however it was saved',
  (name, { directory }) => {
    const windows = LOCKS[name].replaceAll('\n', '\r\n');
    const utf16 = () => Buffer.from(`\uFEFF${windows}`, 'utf16le');
    for (const content of [LOCKS[name], `\uFEFF${windows}`, utf16(), utf16().swap16()]) {
      for (const file of [name, 'other.lock']) {
        expect(read(write(`${directory}/${file}`, content))).toEqual({
          pins: { 'my-package': '1.0', numpy: '2.1.0', torch: '2.1.0+cpu' },
          warnings: [],
        });
      }
    }
  },
);

test('includes are relative to their file, and a loop of them ends', ({ directory }) => {
  write(
    `${directory}/sub/b.txt`,
    'b==2\n--requirement=../a.txt\n-c "c d.txt"\n./wheels/e-5-py3-none-any.whl\n',
  );
  write(`${directory}/sub/c d.txt`, 'c===3\n');
  expect(pins(write(`${directory}/a.txt`, 'a==1\n-r sub/b.txt\na==1.0\n'))).toEqual({
    a: '1.0',
    b: '2',
    c: '3',
    e: '5',
  });
});

test('a package that is left at two versions gets a warning and no pin', ({ directory }) => {
  const result = read(write(`${directory}/r.txt`, 'a==1\na==2\n'));
  expect(result).toEqual({
    pins: {},
    warnings: [`${directory}/r.txt:1: a is locked at 1 and 2, so it gets no pin`],
  });
});

test.for([
  ['r.txt', 'a==1\nb=2\n', 'r.txt:2: not a valid requirement'],
  ['r.txt', 'a==1 ; colour == "red"', 'r.txt:1: not a valid marker'],
  ['r.txt', 'a==1 0', 'r.txt:1: not a valid requirement'],
  ['r.txt', 'name: demo', 'r.txt:1: not a valid requirement'],
  ['r.txt', '-r', 'r.txt:1: -r names nothing'],
  ['Pipfile.lock', '{"default": {"a": {"version": "one"}}}', 'not a valid version of "a"'],
  ['Pipfile.lock', '{"default": ', 'Pipfile.lock: not valid JSON'],
  ['r.txt', '\n-r absent.txt', 'r.txt:2: cannot read the lock (ENOENT)'],
  ['r.txt', '-r https://example.invalid/r.txt', 'only local files'],
  ['uv.lock', '# a\nversion = 1\n\n[[package]]\nname = \n\nb = 1', 'uv.lock:5: not valid TOML'],
  ['uv.lock', 'version = 2\n', 'only version 1'],
  ['pyproject.toml', '[project]\nname = "x"\n', 'lists no packages'],
])('a bad %s is named with its cause (%#)', ([name, content, cause], { directory }) => {
  expect(() => pins(write(`${directory}/${name}`, content))).toThrow(cause);
});

const FORGE = 'https://example.invalid/owner/a';

test.for([
  [`a @ ${FORGE}/archive/refs/heads/fix-1234.zip`, undefined],
  [`a @ ${FORGE}/archive/refs/heads/a-2.zip`, undefined],
  [`a @ ${FORGE}/archive/a-2.tar.gz`, undefined],
  [`a @ ${FORGE}/-/archive/1234/a-1234.zip`, undefined],
  [`a @ git+${FORGE}.git@a-1.zip`, undefined],
  ['a @ https://example.invalid/release-2.zip', undefined],
  [`${FORGE}/archive/fix-1234.zip#egg=a`, undefined],
  [`${FORGE}/archive/fix-1234.zip`, undefined],
  [`a @ ${FORGE}/archive/refs/tags/a-2.0.tar.gz`, '2.0'],
  [`a @ ${FORGE}/releases/download/v2/A-2.0-beta.tar.gz`, '2.0-beta'],
  ['a[x] @ file:///wheels/a-1%212-py3-none-any.whl', '1!2'],
  ['./archive/a-2.tar.gz', '2'],
  ['./wheels/a-2-py3-none-any.whl[x,y]', '2'],
  ['a-2-py3-none-any.whl[x] ; os_name == "posix"', '2'],
  ['a-2-py3-none-any.whl[x];os_name=="nt"', undefined],
  ['https://example.invalid/a-2-py3-none-any.whl;os_name=="nt"', undefined],
  ['https://example.invalid/x;y/a-2-py3-none-any.whl', '2'],
  ['my wheels/a-2-1-py3-none-any.whl', '2'],
  ['.\\wheels\\a-2-py3-none-any.whl', '2'],
  ['C:\\wheels\\a-2-py3-none-any.whl', '2'],
  ['-e src', undefined],
  ['-e .[test]', undefined],
  ['-e git@example.invalid:owner/a.git#egg=a', undefined],
  ['a>=1,==2,<3', '2'],
  ['a (==2.*, == 2.1)', '2.1'],
  ['a==2.*', undefined],
  ['a>=1\na==2', '2'],
  ['a==2\na==2+cpu', '2+cpu'],
  ['a\\\n==2 \\\n\n# the end', '2'],
  ['a==2 ; <empty>', undefined],
])('the requirement %j pins %s', ([text, version], { directory }) => {
  expect(read(write(`${directory}/r.txt`, `${text}\nother`))).toEqual({
    pins: version ? { a: version } : {},
    warnings: [],
  });
});

test.for([
  ['a==1,>=2', {}, 'r.txt:1: a is locked at 1, outside ==1,>=2, so it gets no pin'],
  ['--frobnicate=secret\na==1', { a: '1' }, 'r.txt:1: ignoring the unknown option "--frobnicate"'],
  ['a==1 --hsah=sha256:aa', { a: '1' }, 'r.txt:1: ignoring the unknown option "--hsah"'],
  ['--requirements b.txt\na==1', { a: '1' }, 'unknown option "--requirements"'],
  ['a==1\n--pre b==2', { a: '1' }, 'r.txt:2: ignoring "b==2" after --pre'],
  ['a==1\n- b==2', { a: '1' }, 'r.txt:2: ignoring the unknown option "-"'],
  ['# nothing\n', {}, 'r.txt lists no packages'],
  [
    'a==1 ; os_name == "nt"\na==2 ; sys_platform == "darwin"',
    {},
    'r.txt:1: no locked version of a is for this interpreter, so it gets no pin',
  ],
])('the lock %j is read with a warning', ([text, wanted, warning], { directory }) => {
  expect(read(write(`${directory}/r.txt`, text))).toEqual({
    pins: wanted,
    warnings: [expect.stringContaining(warning)],
  });
});

test('options may be abbreviated or share a line, as with pip', ({ directory }) => {
  write(`${directory}/b -b.txt`, 'b==2');
  write(`${directory}/c.txt`, 'c==3');
  const text = `--extra-index https://example.invalid --pre -r "b -b.txt"\n--cons file://${directory}/c.txt`;
  expect(read(write(`${directory}/r.txt`, text))).toEqual({
    pins: { b: '2', c: '3' },
    warnings: [],
  });
});

test("Poetry's marker that nothing satisfies leaves out only its own package", ({ directory }) => {
  const entry = (name, markers) =>
    `[[package]]\nname = "${name}"\nversion = "1"\ngroups = ["main", "dev"]\nmarkers = ${markers}\n`;
  const text =
    entry('a', '"<empty>"') +
    entry('b', `{main = "<empty>", dev = "os_name == 'posix'"}`) +
    entry('c', '{main = "<empty>"}') +
    entry('d', '""');
  expect(pins(write(`${directory}/poetry.lock`, text))).toEqual({ b: '1', c: '1', d: '1' });
});

test.for([
  ['^3.8', true],
  ['^3.12', false],
  ['~3.10', false],
  ['~3.11.2', true],
  ['~2.7 || ^3.4', true],
  ['3.11', true],
  ['3.11.1', false],
  ['3.10.*', false],
  ['>=3.6 <3.11', false],
  ['>= 3.12.*', false],
  ['>=2.7, !=3.0.*', true],
  ['*', true],
  ['the latest', true],
])("Poetry's range %j fits 3.11.7: %s", ([range, fits], { directory }) => {
  const text = `[[package]]\nname = "a"\nversion = "1"\n[metadata]\npython-versions = "${range}"\n`;
  const file = write(`${directory}/poetry.lock`, text);
  expect(read(file).warnings).toEqual(
    fits ? [] : [`${file} is for Python ${range}, not for Python 3.11.7 on linux`],
  );
});

test('a release candidate of Python takes the fork of its release, and says so', ({
  directory,
}) => {
  const fork = (version, operator) =>
    `[[package]]\nname = "a"\nversion = "${version}"\nresolution-markers = ["python_full_version ${operator} '3.14'"]\n`;
  const file = write(`${directory}/uv.lock`, `version = 1\n${fork(1, '<')}${fork(2, '>=')}`);
  expect(read(file, { python_full_version: '3.14.0rc1' })).toEqual({
    pins: { a: '2' },
    warnings: [expect.stringContaining('so it is read as for Python 3.14.0')],
  });
});

test.for([
  ['environment.yml', 'name: demo\ndependencies:\n  - pip:\n      - a==2.0\n'],
  ['conda-linux-64.lock', '# platform: linux-64\n@EXPLICIT\nhttps://example.invalid/a-1-0.conda\n'],
  ['conda.txt', 'a=1.0=py311_0\n'],
  ['pixi.lock', 'version: 6\nenvironments:\n'],
  ['package-lock.json', '{"lockfileVersion": 3, "packages": {}}'],
  ['Cargo.lock', 'version = 4\n[[package]]\nname = "a"\nversion = "1.0.0"\n'],
  ['Pipfile', '[packages]\na = "*"\n'],
  ['setup.cfg', '[metadata]\nname = a\n'],
  ['a.whl', 'PK\x03\x04\x14\0\0\0'],
])('%s is refused with the known formats', ([name, content], { directory }) => {
  expect(() => pins(write(`${directory}/${name}`, content))).toThrow(
    expect.objectContaining({
      message: expect.stringContaining(name),
      hint: expect.stringMatching(/known formats are requirements.txt, .*Pipfile.lock/),
    }),
  );
});

test.for([
  'café==1',
  'a==1\xA0',
  'a==1 ; platform_version != "é"',
  '-r é.txt',
  './café-1-py3-none-any.whl',
  'a==1\nb\0=\0=\x002\0',
  '[[package]]\nname = "café"',
  '[[package]]\nname = "a"\nversion = "1é"',
  '[[package]]\nname\xA0= "a"',
  '{"default": {"café": {"version": "==1"}}}',
])('%j in a legacy code page is refused for its encoding', (text, { directory }) => {
  expect(() => pins(write(`${directory}/a.lock`, Buffer.from(text, 'latin1')))).toThrow(
    /a\.lock.*not UTF-8 or UTF-16/,
  );
});

test.for([
  '# café\na==1  # café\n--find-links café',
  '# café\n[[package]]\nname = "a"\nversion = "1"\ndescription = "café"',
  '{"_meta": {"sources": [{"name": "café"}]}, "default": {"a": {"version": "==1"}}}',
])('a stray byte on which no value depends is harmless: %j', (text, { directory }) => {
  expect(pins(write(`${directory}/a.lock`, Buffer.from(text, 'latin1')))).toEqual({ a: '1' });
});

test('a damaged lock gives pins or a clear error', ({ directory }) => {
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
        const file = write(`${directory}/${name}`, edits.reduce(damage, LOCKS[name]));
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
