import { childKey } from '../../base/keys.js';
import type { TreeView } from './view.js';

export interface Visitor {
  enter?(key: string, name: string): boolean;
  file(folder: string, name: string): void;
}

/** Visits what is beneath a folder, in name order. Each linked folder is entered once. */
export function walk(
  tree: TreeView,
  top: string,
  visitor: Visitor,
  seen = new Set<string>(),
): void {
  tree.list(top).forEach((kind, name) => {
    if (kind === 'file' || (kind === 'link' && !mayNameFolder(name))) {
      return visitor.file(top, name);
    }
    const key = childKey(top, name);
    if (!tree.isFolder(key)) return visitor.file(top, name);
    if (visitor.enter?.(key, name) === false) return;
    if (kind === 'link') {
      const identity = tree.identityOf(key);
      if (seen.has(identity)) return;
      seen.add(identity);
    }
    walk(tree, key, visitor, seen);
  });
}

/** Every file in a tree is a link, and following each to see if it is a folder costs too much. */
export function mayNameFolder(name: string): boolean {
  return !name.includes('.') || name.endsWith('libs');
}
