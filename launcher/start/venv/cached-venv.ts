import { nameOf } from '../../base/keys.js';
import type { Plan } from '../../plan/plan.js';
import type { Interpreter } from '../../read/interpreter/interpreter.js';
import type { Tree } from '../../read/tree/tree.js';
import { entryName } from '../cache/entry.js';
import type { Cache } from '../cache/location.js';
import { abridgeStartup } from './hook-files.js';
import type { Item } from './items.js';
import { interpreterItems, scriptItems, venvItems } from './render.js';

export interface CachedVenv {
  /** Within the cache. */
  name: string;
  path: string;
  items: Map<string, Item>;
}

/** A venv is named for what it holds, so a rebuild never changes one under a running program. */
export function nameVenv(
  cache: Cache,
  tree: Tree,
  plan: Plan,
  interpreter: Interpreter,
): CachedVenv {
  const { outerSitePackages } = interpreter;
  const items = venvItems(plan, {
    runfiles: tree.root,
    isCopy: !tree.keepsLinks,
    outerSitePackages,
  });
  for (const [path, item] of interpreterItems(plan, interpreter)) items.set(path, item);
  const identity: string[] = [];
  items.forEach((item, path) => {
    // The root is in the start-up hook, and need not be hashed again with every link.
    if (item.kind === 'link') identity.push(item.target.replace(tree.root, ''));
    else identity.push(path, item.kind === 'file' ? abridgeStartup(item.content.toString()) : '');
  });
  const name = entryName('venvs', nameOf(plan.spec.key), identity.join('\0'));
  const path = `${cache.root}/${name}`;
  for (const [script, item] of scriptItems(plan, path)) items.set(script, item);
  return { name, path, items };
}
