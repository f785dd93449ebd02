import { childKey } from '../../base/keys.js';
import { mayNameFolder, type Tree } from './tree.js';

export interface Visitor {
  enter?(key: string, name: string): boolean;
  file(folder: string, name: string): void;
}

/** Visits what is beneath a folder, in name order. Each linked folder is entered once. */
export function walk(tree: Tree, top: string, visitor: Visitor, seen = new Set<string>()): void {
  tree.list(top).forEach((kind, name) => {
    if (kind === 'file' || (kind === 'link' && !mayNameFolder(name))) {
      return visitor.file(top, name);
    }
    const key = childKey(top, name);
    if (!tree.isFolder(key)) return visitor.file(top, name);
    if (visitor.enter?.(key, name) === false) return;
    if (kind === 'link') {
      const identity = `${tree.stat(key)?.dev}:${tree.stat(key)?.ino}`;
      if (seen.has(identity)) return;
      seen.add(identity);
    }
    walk(tree, key, visitor, seen);
  });
}

export function haveSameBytes(tree: Tree, first: string, second: string): boolean {
  const compare = tree.open(first, (one) =>
    tree.open(second, (other) => {
      const [a, b] = [tree.stat(first), tree.stat(second)];
      if (a?.ino === b?.ino && a?.dev === b?.dev) return true;
      if (one.size !== other.size) return false;
      const step = 1 << 16;
      for (let offset = 0; offset < one.size; offset += step) {
        if (!one.read(offset, step).equals(other.read(offset, step))) return false;
      }
      return true;
    }),
  );
  return compare ?? false;
}
