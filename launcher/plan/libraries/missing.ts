import { appendTo } from '../../base/groups.js';
import { EXPECTED_OF_SYSTEM } from '../../read/native/host.js';
import type { TreeView } from '../../read/tree/view.js';
import { inLoadOrder, type Loaded } from './loaded.js';

/**
 * One short line for each owner of extension modules that need what the runfiles do not have.
 * Wheels such as PyQt6 bring optional plugins with many such needs, and still work.
 */
export function summarizeMissing(tree: TreeView, extensions: Loaded[]): string[] {
  const byOwner = new Map<string, string[]>();
  for (const extension of extensions) {
    for (const { name, via } of inLoadOrder([extension])) {
      if (via === 'missing' && !EXPECTED_OF_SYSTEM.test(name))
        appendTo(byOwner, tree.ownerOf(extension.name), name);
    }
  }
  return [...byOwner].map(([owner, needs]) => {
    const { size } = new Set(needs);
    const libraries = size === 1 ? needs[0] : `${size} shared libraries`;
    return `${owner} may need ${libraries}, which the runfiles lack; "pylaunch check" lists what this machine lacks too`;
  });
}
