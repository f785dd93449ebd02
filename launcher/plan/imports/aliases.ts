import type { RepoMapping } from '../../../runfiles/repo-mapping.js';
import type { TreeView } from '../../read/tree/view.js';

/**
 * Maps apparent repository names to their directories. The binary's own names come first; a name
 * that only other repositories use counts too where they agree, since their code imports by it.
 */
export function findAliases(
  tree: TreeView,
  mapping: RepoMapping,
  source: string,
): [string, string][] {
  const aliases: [string, string][] = [];
  for (const [apparent, meanings] of mapping.meanings()) {
    const [only, ...others] = [...meanings].filter((name) => tree.isDirectory(name));
    const canonical = mapping.lookup(source, apparent) ?? (others.length ? undefined : only);
    if (canonical && canonical !== apparent && tree.isDirectory(canonical)) {
      aliases.push([apparent, canonical]);
    }
  }
  return aliases;
}
