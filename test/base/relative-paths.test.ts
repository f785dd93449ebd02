import { posix } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  childPath,
  isWithin,
  nameOf,
  parentPath,
  toRelativePath,
} from '../../launcher/base/relative-paths.js';

test('toRelativePath agrees with node:path, and refuses what leaves the root', () => {
  const paths = fc
    .array(fc.constantFrom('a', 'b.c', '..a', '.', '..', ''))
    .map((names) => names.join('/'));
  fc.assert(
    fc.property(paths, (path) => {
      const root = '/1/2/3/4/5/6/7/8/9/10/11/12';
      const relative = posix.relative(root, posix.resolve(root, path));
      const leaves = path.startsWith('/') || relative.split('/')[0] === '..';
      expect(toRelativePath(path)).toBe(leaves ? undefined : relative);
    }),
  );
});

test.for(['a', 'a/b', 'a/b/c.py'])('the relative path %s is the child of its parent', (path) => {
  expect(childPath(parentPath(path), nameOf(path))).toBe(path);
  expect(isWithin(path, parentPath(path))).toBe(true);
});

test('a path is not within a directory whose name only starts like its own', () => {
  expect(isWithin('apple/x', 'app')).toBe(false);
});
