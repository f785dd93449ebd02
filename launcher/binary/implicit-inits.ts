import { realpathSync } from 'node:fs';
import { nameOf } from '../base/relative-paths.js';
import type { Tree } from '../read/tree/tree.js';

/**
 * As `tree.isImplicitInit`, but also by the symlinks with which rules_python's own venv reaches
 * wheels.
 */
export function leadsToImplicitInit(tree: Tree, runfilesPath: string): boolean {
  if (nameOf(runfilesPath) !== '__init__.py' || tree.stat(runfilesPath)?.size !== 0) return false;
  const [root, real] = [`${realpathSync(tree.root)}/`, realpathSync(tree.pathOf(runfilesPath))];
  return tree.isImplicitInit(real.startsWith(root) ? real.slice(root.length) : runfilesPath);
}
