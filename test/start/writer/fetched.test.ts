// How the writer completes a local test's runfiles where the fetched repository is writable.
import { lstatSync } from 'node:fs';
import { expect } from 'vitest';
import { renderFileList } from '../../../launcher/actions/fetched.js';
import { WRITER } from '../../../launcher/binary/writer.js';
import { askWriter } from '../../../launcher/start/ask-writer.js';
import { symlink, pathsUnder, remove, test, write } from '../../support/app.js';

const FILE_LIST = 'repo/pkg.pylaunch-listing';
const SITE = 'repo/site-packages';

/** Fetches these files, and declares them all. */
function fetchFiles(app, names) {
  const fetched = names.map((name) => `${SITE}/${name}`);
  for (const path of fetched) write(`${app.root}/external/${path}`, '');
  const request = { anchored: fetched[0], homes: ['repo'], kept: [], fetched };
  const files = new Map(fetched.map((path) => [path, {}]));
  write(`${app.runfiles}/${FILE_LIST}`, renderFileList(request, files));
  remove(`${app.runfiles}/${FILE_LIST}-anchor`);
  symlink(`${app.root}/external/${fetched[0]}`, `${app.runfiles}/${FILE_LIST}-anchor`);
}

/** Returns the symlinks that the test then sees. */
function complete(app) {
  const values = { request: 'fetched', source: app.runfiles };
  askWriter({ sections: WRITER, values, input: Buffer.from(FILE_LIST), env: app.env() });
  const top = `${app.runfiles}/${SITE}`;
  const symlinks = pathsUnder(top).filter((path) => lstatSync(path).isSymbolicLink());
  return symlinks.map((path) => path.slice(top.length + 1)).sort();
}

test('a local test gets a symlink for each declared file, and none for a directory', ({ app }) => {
  fetchFiles(app, ['a/__init__.py', 'a/b/c.py']);
  write(`${app.root}/external/${SITE}/a/undeclared.py`, '');
  expect(complete(app)).toEqual(['a/__init__.py', 'a/b/c.py']);
});

test("a file that leaves a wheel's target leaves the runfiles of a local test", ({ app }) => {
  fetchFiles(app, ['a/__init__.py', 'a/old/c.py']);
  complete(app);
  fetchFiles(app, ['a/__init__.py', 'a/new.py']);
  expect(complete(app)).toEqual(['a/__init__.py', 'a/new.py']);
  expect(pathsUnder(`${app.runfiles}/${SITE}`)).toHaveLength(3);
});

test('a local test names the flag if only some fetched files are on the machine', ({ app }) => {
  fetchFiles(app, ['a/__init__.py', 'a/b/c.py']);
  remove(`${app.root}/external/${SITE}/a/b/c.py`);
  expect(() => complete(app)).toThrow(
    expect.objectContaining({
      message: expect.stringContaining('a/b/c.py'),
      hint: expect.stringContaining('local_tests'),
    }),
  );
});
