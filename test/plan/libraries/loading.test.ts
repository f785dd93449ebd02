import { readFileSync } from 'node:fs';
import { App, test } from '../../support/app.js';
import { needs } from '../../support/machine.js';
import {
  addInstalledWheels,
  answerLibrary,
  compile,
  extension,
  REAL_PROGRAM,
  REAL_WHEELS,
  withExtension,
} from '../../support/native.js';

const SHOW =
  'import os; from app import ext; print(ext.value, os.environ.get("LD_LIBRARY_PATH", "unset").replace(os.environ["RUNFILES_DIR"], "R"))';

test("an extension with no rpath imports, after the caller's entries", async ({ app }) => {
  await withExtension(app, SHOW).build().prints('42 R/_main/y:R/_main/z');
  const env = { LD_LIBRARY_PATH: `:/mine::rel:/mine:${app.runfiles}/_main/z:` };
  await app.prints(`42 /mine:${app.root}/cwd/rel:R/_main/z:R/_main/y`, { env });
});

test('an extension with no rpath imports in a child with an empty environment', async ({ app }) => {
  withExtension(
    app,
    'import subprocess, sys; subprocess.run([sys.executable, "-"], input=b"import app.ext as e; print(e.value)", env={})',
  );
  await app.build().prints('42');
});

test('no library path is set when the rpath is enough', async ({ app }) => {
  const needs = [answerLibrary(app, '_main/libs/libanswer.so', 7)];
  extension(app, '_main/app/ext.so', { needs, flags: ['-Wl,-rpath,$ORIGIN/../libs'] });
  await app.main(SHOW).build({ tree: false }).prints('7 unset');
});

test('a relinked extension is seen although the manifest is the same', async ({ app }) => {
  // A build would plan again.
  app.isPlanned = false;
  const [one, two] = [1, 2].map((value) =>
    answerLibrary(app, `_main/l${value}/lib${value}.so`, value),
  );
  extension(app, '_main/app/ext.so', { needs: [one] });
  await app.main(SHOW).build().prints('1 R/_main/l1');
  extension(app, '_main/app/ext.so', { needs: [two] });
  await app.prints('2 R/_main/l2');
});

test.for([false, true])(
  'hundreds of directories fit in the environment (declared: %s)',
  async (declared, { app }) => {
    const template = readFileSync(
      app.entries.get(compile(app, '_main/t/lib0000.so', 'int x;')),
      'latin1',
    );
    const runfilesPaths = Array.from(
      { length: 600 },
      (_, index) => `_main/${'long'.repeat(50)}${index}/lib${1000 + index}.so`,
    );
    for (const runfilesPath of runfilesPaths)
      app.file(
        runfilesPath,
        Buffer.from(template.replace('lib0000.so', runfilesPath.slice(-10)), 'latin1'),
      );
    const needs = [...runfilesPaths, answerLibrary(app, '_main/last/libanswer.so', 9)];
    extension(app, '_main/app/ext.so', { needs });
    if (declared)
      app.settings({
        libraryPaths: needs.map((runfilesPath) =>
          runfilesPath.slice(0, runfilesPath.lastIndexOf('/')),
        ),
      });
    await app
      .main(
        'import os; from app import ext; print(ext.value, len(os.environ["LD_LIBRARY_PATH"]) < 500)',
      )
      .build()
      .prints('9 True');
  },
);

test('runfiles under a directory with a colon still find their libraries', async ({
  directory,
}) => {
  const app = new App(`${directory}/a:b`);
  app.cache = `${directory}/cache`;
  await withExtension(app).build().prints('42');
});

test('numpy, scipy and cryptography work as wheels, with no library path', async ({
  app,
  skip,
}) => {
  needs({ skip }, addInstalledWheels(app, REAL_WHEELS), `${REAL_WHEELS} from wheels`);
  app
    .main(`${REAL_PROGRAM}\nprint(os.environ.get("LD_LIBRARY_PATH"))`)
    .settings({ isolated: true });
  await app.build({ manifest: false }).prints("9 b'x' True\nNone");
});
