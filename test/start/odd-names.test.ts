import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { App, symlink, test, write } from '../support/app.js';

const latin1 = (path) => Buffer.from(path, 'latin1');

test.for([true, false])(
  'a line break or a colon above the binary does no harm (tree: %s)',
  async (tree, { directory }) => {
    const app = new App(`${directory}/a\nb:c\\n`);
    app.cache = `${directory}/the\ncache`;
    app.wheel('cli', {
      'cli.py': 'def main(): print("hi")',
      'cli-1.0.dist-info/entry_points.txt': '[console_scripts]\nhi = cli:main\n',
    });
    await app.main('import subprocess; subprocess.run(["hi"])').build({ tree }).prints('hi');
  },
);

test("a wheel's file whose name is not UTF-8 is in the venv", async ({ app }) => {
  const site = app.wheel('w', { 'w.py': '' });
  const artifact = `${app.root}/src/${site}`;
  writeFileSync(latin1(`${artifact}/caf\xe9.txt`), 'text');
  for (const runfilesPath of [...app.entries.keys()]) app.entries.delete(runfilesPath);
  app.entries.set(site, artifact);
  app.main(
    'import os, w; print(open(os.fsencode(os.path.dirname(w.__file__)) + b"/caf\\xe9.txt").read())',
  );
  await app.build().prints('text');
});

test('a cache whose path is not UTF-8 works', async ({ app }) => {
  mkdirSync(latin1(`${app.root}/caf\xe9`));
  symlinkSync(latin1(`${app.root}/caf\xe9`), app.cache);
  await app.withDependency().build().prints('ok');
});

test("a manifest's key that only ends like the binary's is not taken for it", async ({ app }) => {
  for (const name of ['tool', 'tool.launch.plan']) app.file(`_main/a/_main/app/${name}`, 'other');
  await app.withDependency().build({ tree: false }).prints('ok');
});

test('an interpreter whose path has a line break is refused by name', async ({ app }) => {
  const python = `${app.root}/a\nb/bin/python3`;
  write(python, '');
  execaSync('cp', ['-p', app.python, python]);
  app.python = symlink(python, `${app.root}/python3`);
  await app.main('').build().refuses(['line break', python]);
});

// Refuses a name that its directory has already in another case, as a Mac's file system does.
const FOLDS_CASE = `#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <libgen.h>
#include <string.h>
int symlink(const char *target, const char *path) {
  DIR *directory = opendir(dirname(strdupa(path)));
  const char *name = basename(strdupa(path));
  int is_taken = 0;
  for (struct dirent *entry; directory && (entry = readdir(directory));) is_taken |= !strcasecmp(entry->d_name, name);
  if (directory) closedir(directory);
  int (*plain)(const char *, const char *) = dlsym(RTLD_NEXT, "symlink");
  return is_taken ? (errno = EEXIST, -1) : plain(target, path);
}`;

test('where case is ignored, both modules import and a lost file is named', async ({ app }) => {
  const LD_PRELOAD = `${app.root}/folds.so`;
  execaSync('cc', ['-shared', '-fPIC', '-xc', '-', '-o', LD_PRELOAD], { input: FOLDS_CASE });
  app.wheel('one', { 'Crypto/__init__.py': 'V = 1', 'Notes.txt': 'a' });
  app.wheel('two', { 'crypto/__init__.py': 'V = 2', 'notes.txt': 'b' });
  app.main('import Crypto, crypto; print(Crypto.V, crypto.V)').build();
  expect(await app.run({ env: { LD_PRELOAD } })).toMatchObject({
    stdout: '1 2',
    stderr: expect.stringMatching(/^pylaunch: warning: .* only in case: notes.txt$/),
  });
  await app.printsWarm('1 2', { env: { LD_PRELOAD } });
});
