import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { PROJECT } from '../support/machine.js';

const read = (path) => readFileSync(join(PROJECT, path), 'utf8');
const tracked = (...patterns) =>
  execaSync('git', ['ls-files', ...patterns], { cwd: PROJECT, lines: true }).stdout;
const prose = (page) => read(page).replace(/^```[^]*?^```/gm, '');

/** As GitHub makes them from headings. */
function anchorsOf(page) {
  return [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function leadsSomewhere(path, anchor) {
  return existsSync(join(PROJECT, path)) && (!anchor || anchorsOf(path).includes(anchor));
}

test('every link in the manual leads to a file, and to a heading in it', () => {
  const links = tracked('*.md').flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, file, anchor]) => ({
      page,
      path: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  expect(links).not.toEqual([]);
  expect(links.filter(({ path, anchor }) => !leadsSomewhere(path, anchor))).toEqual([]);
});

test('every page that the source or a hint names exists', () => {
  const mentions = tracked('bazel', 'bench', 'build', 'launcher', 'runfiles').flatMap((source) =>
    [...read(source).matchAll(/\bdocs\/[\w/-]+\.md/g)].map(([path]) => ({ source, path })),
  );
  expect(mentions).not.toEqual([]);
  expect(mentions.filter(({ path }) => !leadsSomewhere(path))).toEqual([]);
});
