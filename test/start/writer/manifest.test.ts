import { appendFileSync, lstatSync, readlinkSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { WRITER } from '../../../launcher/binary/writer.js';
import { askWriter } from '../../../launcher/start/ask-writer.js';
import { indexManifest } from '../../../runfiles/manifest-index.js';
import { pathsUnder, test, write } from '../../support/app.js';

/**
 * The lookup library and the writer each read manifests, and give runfiles paths with their
 * targets.
 */
const READERS = {
  library: (file) =>
    [...indexManifest(file).entries()].map(({ runfilesPath, target }) => [runfilesPath, target]),
  writer(source, app) {
    const values = { request: 'tree', source, runfiles_path: '_main/tool', target: '//:tool' };
    const { root } = askWriter({ sections: WRITER, values, env: app.env() });
    return pathsUnder(root)
      .filter((path) => !lstatSync(path).isDirectory())
      .map((path) => [
        path.slice(root.length + 1),
        lstatSync(path).isFile() ? '' : readlinkSync(path),
      ]);
  },
};

const PLAIN = 'a/é /x y\n';

describe.each(Object.entries(READERS))('the %s', (_, read) => {
  test.for([
    ['plain lines', 'a/b /x y\na/c \n', { 'a/b': '/x y', 'a/c': '' }],
    ['escapes', ' a\\sb\\bn\\n /x\\n\\b\\s\n', { 'a b\\n\n': '/x\n\\\\s' }],
    ['backslashes in a plain line', 'a\\s /x\\n\n', { 'a\\s': '/x\\n' }],
    ['blank lines, CRLF and no last break', '\r\na /x\r\n  \r\nb ../y', { a: '/x', b: '../y' }],
    ['a key that stands twice', 'a /x\na /y\n', { a: '/y' }],
    ['a BOM', `\uFEFF${PLAIN}`, { 'a/é': '/x y' }],
    ['UTF-16', Buffer.from(`\uFEFF${PLAIN}`, 'utf16le'), { 'a/é': '/x y' }],
    ['UTF-16 with no BOM', Buffer.from(PLAIN, 'utf16le').swap16(), { 'a/é': '/x y' }],
  ])('reads %s', ([, content, entries], { app }) => {
    expect(Object.fromEntries(read(write(`${app.root}/MANIFEST`, content), app))).toEqual(entries);
  });

  test.for([
    ['no target', 'a', 'expected a path, a space and a target'],
    ['a way out', '../a /x', 'must be relative'],
    ['an absolute key', '/a /x', 'must be relative'],
    ['a NUL', 'abc /\0', 'NUL'],
    ['a long line', `${'a'.repeat(70_000)} /x`, 'longer than 65536 characters'],
    ['a deep path', `${'a/'.repeat(300)}a /x`, 'more than 256 directories deep'],
  ])('refuses %s, and names the line', ([, line, cause], { app }) => {
    const file = write(`${app.root}/MANIFEST`, `first /x\n${line}\n`);
    expect(() => read(file, app)).toThrow(new RegExp(`^${file}:2: .*${cause}`));
  });
});

test('a launch refuses a line that is larger than its memory', async ({ app }) => {
  app.main('').build({ tree: false });
  appendFileSync(`${app.runfiles}_manifest`, Buffer.alloc(200 << 20, 'x'));
  const args = ['-c', 'ulimit -d 100000; exec "$0"', app.binary];
  await app.refuses([`${app.runfiles}_manifest`, 'longer than 65536'], { file: 'sh', args });
});
