import * as fs from 'node:fs';
import { expect } from 'vitest';
import { Tree } from '../../../launcher/read/tree/tree.js';
import { walk } from '../../../launcher/read/tree/walk.js';
import { symlink, test, write } from '../../support/app.js';

function filesOf(directory, visitor) {
  for (const path of ['top/a.py', 'top/__pycache__/a.pyc', 'top/sub/b.py', 'other/c.py'])
    write(`${directory}/${path}`, '');
  symlink('../other', `${directory}/top/elsewhere`);
  symlink('..', `${directory}/top/sub/loop`);
  const files = [];
  walk(new Tree(directory, 'top/a.py', fs), 'top', {
    ...visitor,
    file: (path) => files.push(path),
  });
  return files;
}

test('a walk follows no symlink by default, and skips __pycache__', ({ directory }) => {
  expect(filesOf(directory, {})).toEqual([
    'top/a.py',
    'top/elsewhere',
    'top/sub/b.py',
    'top/sub/loop',
  ]);
});

test('a walk that follows symlinks does not enter a loop', ({ directory }) => {
  expect(filesOf(directory, { follows: () => true })).toEqual([
    'top/a.py',
    'top/elsewhere/c.py',
    'top/sub/b.py',
    'top/sub/loop',
  ]);
});

test('a walk leaves out a directory that its visitor declines', ({ directory }) => {
  expect(filesOf(directory, { directory: (_, name) => name !== 'sub' })).toEqual([
    'top/a.py',
    'top/elsewhere',
  ]);
});
