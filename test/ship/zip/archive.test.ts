import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { App, expectRefusal, remove, test, write } from '../../support/app.js';
import { needs, PYTHON, which } from '../../support/machine.js';
import { pack, packAlone } from '../../support/zip.js';

const python = (code, ...args) =>
  execaSync(PYTHON, ['-W', 'ignore', '-c', `import sys, zipfile\n${code}`, ...args]).stdout;

function expectValidZip(file, skip) {
  expect(python('print(zipfile.ZipFile(sys.argv[1]).testzip())', file)).toBe('None');
  expect(
    execaSync(needs({ skip }, which('unzip'), 'unzip'), ['-tq', file], { all: true }).all,
  ).toMatch(/^No errors detected[^\n]*$/);
}

test('the file is a valid zip that records its format, with each content once', async ({
  app,
  skip,
}) => {
  const noise = randomBytes(3 << 20);
  for (const runfilesPath of ['_main/a.bin', '_main/b.bin', 'other/é.bin'])
    app.file(runfilesPath, noise);
  app.file('_main/text.txt', 'compressible '.repeat(400_000));
  const file = await packAlone(app.withDependency());
  expectValidZip(file, skip);
  expect(statSync(file).size).toBeLessThan(noise.length * 1.1);
  expect(
    JSON.parse(python('print(zipfile.ZipFile(sys.argv[1]).read("app.json").decode())', file))
      .format,
  ).toBe(3);
  await app.prints('ok', { file });
});

test('the same inputs give the same zip app, in any directory, form, zone and umask', async ({
  directory,
}) => {
  const packed = [];
  for (const [name, form] of [
    ['one', {}],
    ['two words', { tree: false }],
    ['three', { manifest: false }],
  ]) {
    const app = new App(`${directory}/${name}`).implicitInits('_main/app').withDependency();
    app.file('_main/run.sh', 'echo', name === 'one' ? 0o555 : 0o700);
    // Running it leaves bytecode in the tree.
    if (name !== 'two words') await app.build(form).output();
    else app.build(form);
    packed.push(
      readFileSync(
        await pack(app, [], { env: { TZ: name === 'one' ? 'UTC' : 'Asia/Tokyo' } }),
        'latin1',
      ),
    );
  }
  expect(new Set(packed).size).toBe(1);
});

test('more than 65,535 entries work, under python3 too', async ({ app, skip }) => {
  python(
    'import os\nos.makedirs(sys.argv[1])\nfor i in range(66000): open(f"{sys.argv[1]}/{i}", "w").close()',
    `${app.root}/src/many`,
  );
  app.entries.set('_main/many.d', `${app.root}/src/many`);
  const file = await packAlone(
    app.main('import os; print(len(os.listdir(os.environ["RUNFILES_DIR"] + "/_main/many.d")))'),
  );
  expectValidZip(file, skip);
  await app.prints('66000', { file: PYTHON, args: [file] });
});

const addEntry =
  (name, content = 'b""', mode = '0o100644') =>
  (file) =>
    python(
      `with zipfile.ZipFile(sys.argv[1], "a") as z:
  for name, content, mode in zip(${JSON.stringify([name].flat())}, [${content}], [${mode}]):
    entry = zipfile.ZipInfo(name); entry.external_attr = mode << 16; z.writestr(entry, content, 8)`,
      file,
    );
const edit = (change) => (file) => write(file, change(readFileSync(file)), 0o755);
const flip = (bytes) => ((bytes[bytes.indexOf('MARKED')] ^= 1), bytes);
const raiseDeclared = edit((bytes) =>
  Buffer.from(
    bytes
      .toString('latin1')
      .replace(
        /(_pl_declared='3 \w+ \d+ )(\d+)/,
        (_, start, size) => start + '9'.repeat(size.length),
      ),
    'latin1',
  ),
);

test.for([
  ['cut short', [edit((bytes) => bytes.subarray(0, -300))], 'cut short'],
  [
    'cut within the unpacker',
    [edit((bytes) => bytes.subarray(0, bytes.indexOf('\n#pylaunch:') + 1000))],
    'cut short',
  ],
  ['with a flipped bit', [edit(flip)], 'CRC'],
  [
    'with an entry that was added to a shared component',
    [addEntry('tool.runfiles/pypi_dep/extra')],
    'not those that were packed',
  ],
  ['with an entry that climbs out', [addEntry('../../../../escaped')], 'leave the directory'],
  ['with an absolute entry', [addEntry('/escaped')], 'leave the directory'],
  [
    'with a symlink that climbs out',
    [raiseDeclared, addEntry('out', '"../../.."', '0o120777')],
    'leave the directory',
  ],
  [
    'with symlinks that climb out together',
    [raiseDeclared, addEntry(['a/up', 'out'], '"..", "a/up/.."', '0o120777, 0o120777')],
    'leave the directory',
  ],
  [
    'with an entry beneath a symlink',
    [raiseDeclared, addEntry(['l', 'l/escaped'], '"venvs", "x"', '0o120777, 0o100644')],
    'damaged',
  ],
  ['with more than it declares', [addEntry('bomb', 'bytes(50 << 20)')], 'declares'],
  ['with an entry that was not packed', [addEntry('extra')], 'not those that were packed'],
])('an archive %s is refused, and nothing is published', async ([, changes, cause], { app }) => {
  const file = await packAlone(app.withDependency('# MARKED'));
  for (const change of changes) change(file);
  await app.refuses([file, cause], { file });
  expect([
    ...['apps', 'parts', 'tmp'].flatMap((kind) => app.cached(kind)),
    existsSync(`${app.root}/escaped`),
  ]).toEqual([false]);
});

test.for(['bash', 'dash'])(
  'under %s, an archive that is cut anywhere fails and says why',
  async (shell, { app }) => {
    const whole = readFileSync(await packAlone(app.withDependency()));
    const headEnd = whole.indexOf('\n#pylaunch:');
    const lineEnds = [...whole.toString('latin1', 0, headEnd).matchAll(/\n/g)].map(
      ({ index }) => index + 1,
    );
    const withinLine2 = Array.from({ length: 12 }, (_, index) => lineEnds[0] + 1 + index);
    const later = [headEnd, headEnd + 5000, whole.indexOf('PK\x03\x04'), whole.length - 1];
    // A file that ends with its first line holds no command that could fail.
    for (const size of [...withinLine2, ...lineEnds.slice(1), ...later]) {
      const file = write(`${app.root}/cut.pyz`, whole.subarray(0, size));
      const { exitCode, stdout, stderr } = await app.run({ file: shell, args: [file] });
      expect([exitCode === 0, stdout], `cut at ${size}`).toEqual([false, '']);
      if (size >= lineEnds[1]) expect(stderr, `cut at ${size}`).toContain('cut short');
    }
  },
);

test('a failed pack leaves the old output as it was', async ({ app }) => {
  const output = write(`${app.root}/out/tool.pyz`, 'old');
  const gone = app.file('_main/gone.txt');
  app.main('').build();
  expectRefusal(await app.cli(['pack', app.binary, '-o', app.binary]), [
    'the output is the binary',
  ]);
  remove(gone);
  expectRefusal(await app.cli(['pack', app.binary, '-o', output]), [
    'leads nowhere',
    '_main/gone.txt',
  ]);
  expect([readFileSync(output, 'utf8'), readdirSync(`${app.root}/out`)]).toEqual([
    'old',
    ['tool.pyz'],
  ]);
});

test('a terminal is shown the progress', async ({ app }) => {
  app.main('').build();
  const inTerminal = [
    '-c',
    'import pty, sys; pty.spawn(sys.argv[1:])',
    process.execPath,
    `${import.meta.dirname}/../../../dist/cli.mjs`,
  ];
  const output = await app.output({
    file: PYTHON,
    args: [...inTerminal, 'pack', app.binary, '-o', 'x.pyz'],
    input: '',
  });
  expect(output).toMatch(/packing \[[# ]{30}\] \d+%.*Wrote x.pyz/s);
});
