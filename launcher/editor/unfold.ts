import { toSystemPath } from '../base/bytes.js';
import { LaunchError } from '../base/errors.js';
import { childKey, nameOf } from '../base/keys.js';
import { leadsToMadeUp } from '../inspect/files.js';
import type { Layout, LayoutNode } from '../plan/venv/merge.js';
import { readRecord } from '../plan/wheels/metadata.js';
import type { Wheel } from '../plan/wheels/wheels.js';
import type { Tree } from '../read/tree/tree.js';
import { walk } from '../read/tree/walk.js';

/**
 * Turns each link to a folder into real folders with a link for each file. An installer replaces a
 * linked file, but writes straight through a linked folder.
 */
export function unfold(tree: Tree, layout: Layout, wheels: Wheel[]): Layout {
  const unfolded: Layout = new Map();
  const isMadeUp = madeUpTest(tree, wheels);
  const unfoldLink = (path: string, top: string): void => {
    const add = (key: string, node?: LayoutNode): void => {
      requireUtf8(tree, key);
      if (node) unfolded.set(path + key.slice(top.length), node);
    };
    walk(tree, top, {
      follows: () => true,
      folder: (key) => add(key, { kind: 'folder' }),
      file: (key) =>
        add(key, tree.stat(key)?.isFile() && !isMadeUp(key) ? { kind: 'link', key } : undefined),
    });
  };
  layout.forEach((node, path) => {
    if (node.kind === 'link') unfoldLink(path, node.key);
    else unfolded.set(path, node);
  });
  return unfolded;
}

export function requireUtf8(tree: Tree, key: string): void {
  if (toSystemPath(key) === key) return;
  const message = `a venv in a folder cannot hold a name that is not UTF-8: ${tree.pathOf(key)}`;
  throw new LaunchError('bad-runfiles', message, 'rename the file, or leave it out of the target');
}

function madeUpTest(tree: Tree, wheels: Wheel[]): (key: string) => boolean {
  // A copy of the tree does not show what Bazel made up, but a wheel may list what it came with.
  const records = (tree.keepsLinks ? [] : wheels).flatMap(({ key, distributions }) => {
    const lists = distributions.map((each) => readRecord(tree, each));
    if (!lists.length || !lists.every((list) => list.length)) return [];
    return { folder: `${key}/`, keys: new Set(lists.flat().map((path) => childKey(key, path))) };
  });
  return (key) => {
    if (nameOf(key) !== '__init__.py' || tree.stat(key)?.size !== 0) return false;
    const record = records.find(({ folder }) => key.startsWith(folder));
    return record ? !record.keys.has(key) : leadsToMadeUp(tree, key);
  };
}
