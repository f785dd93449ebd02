import type { ManifestBackend } from '../../runfiles/manifest.js';
import { childKey } from '../base/keys.js';
import { FOLDER, textFile, type Item } from './venv/items.js';

const EMPTY = textFile('');

/** The tree that Bazel would have made from a manifest, beneath `path`. */
export function* manifestItems(
  manifest: ManifestBackend,
  path: string,
  key = '',
): Generator<[string, Item]> {
  yield [path, FOLDER];
  const names = manifest.list(key) ?? [];
  // Python would make this later, and a folder that changes looks like one that lost a file.
  if (!names.includes('__pycache__') && names.some((name) => name.endsWith('.py'))) {
    yield [`${path}/__pycache__`, FOLDER];
  }
  for (const name of names) {
    const child = childKey(key, name);
    if (manifest.hasEntriesBeneath(child)) {
      yield* manifestItems(manifest, `${path}/${name}`, child);
      continue;
    }
    // Locating a relative link is what refuses a loop.
    const located = manifest.locate(child);
    const target = manifest.targetOf(child) ?? located;
    yield [`${path}/${name}`, target ? { kind: 'link', target } : EMPTY];
  }
}
