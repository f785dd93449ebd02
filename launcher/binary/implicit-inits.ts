import { realpathSync } from 'node:fs';
import { nameOf } from '../base/keys.js';
import type { Tree } from '../read/tree/tree.js';

/** As `tree.isMadeUp`, but also by the links with which rules_python's own venv reaches wheels. */
export function leadsToMadeUp(tree: Tree, key: string): boolean {
  if (nameOf(key) !== '__init__.py' || tree.stat(key)?.size !== 0) return false;
  const [root, real] = [`${realpathSync(tree.root)}/`, realpathSync(tree.pathOf(key))];
  return tree.isMadeUp(real.startsWith(root) ? real.slice(root.length) : key);
}
