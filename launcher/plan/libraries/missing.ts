import { appendTo } from '../../base/keys.js';
import { EXPECTED_OF_SYSTEM } from '../../read/native/host.js';
import type { TreeView } from '../../read/tree/view.js';
import { inLoadOrder, type Loaded } from './loaded.js';

/** One line for each owner of extension modules that need what the runfiles do not have. */
export function summarizeMissing(tree: TreeView, extensions: Loaded[]): string[] {
  const byOwner = new Map<string, [module: string, soname: string][]>();
  for (const extension of extensions) {
    for (const { name, via } of inLoadOrder([extension])) {
      if (via === 'missing' && !EXPECTED_OF_SYSTEM.test(name))
        appendTo(byOwner, tree.ownerOf(extension.name), [extension.name, name]);
    }
  }
  return [...byOwner].map(([owner, needs]) => {
    const sonames = [...new Set(needs.map(([, soname]) => soname))];
    const more = sonames.length > 5 ? ` and ${sonames.length - 5} more` : '';
    const names = sonames.slice(0, 5).join(', ') + more;
    return `${owner} needs ${names} (first for ${needs[0]?.[0]}), which the runfiles lack; add it to deps, or install it wherever this runs`;
  });
}
