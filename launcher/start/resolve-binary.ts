import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { entryName } from '../cache/entry.js';
import type { Cache } from '../cache/location.js';
import { publish, type Published } from '../cache/publish.js';
import { openProgram, openTree } from '../plan/open.js';
import type { Program } from '../plan/plan.js';
import type { Fields } from '../spec/fields.js';
import { identify, landmarkOf } from '../spec/spec.js';
import { nameOf } from '../support/keys.js';
import { locateRunfiles, type Located } from '../tree/locate.js';
import { manifestItems } from '../tree/manifest-items.js';

export interface Binary {
  path: string;
  fields: Fields;
}

export interface Resolved extends Program {
  binary: Binary;
  landmark: string;
  located: Omit<Located, 'entries'>;
  /** The tree in the cache, if the build left only a manifest. */
  cachedTree?: Published;
}

/** Finds a binary's runfiles and opens them as a whole tree. */
export function resolveBinary(
  binary: Binary,
  env: NodeJS.ProcessEnv,
  inCache: (use: (cache: Cache) => Published) => Published,
): Resolved {
  const { path, fields } = binary;
  const { key, target } = identify(fields);
  const landmark = landmarkOf(fields, path);
  const { entries, ...located } = locateRunfiles({ binary: path, key, landmark }, env);
  let root = located.directory;
  let cachedTree: Published | undefined;
  if (entries && located.manifest) {
    const source = located.manifest;
    const folder = root.endsWith('.runfiles') ? basename(root) : `${nameOf(key)}.runfiles`;
    const { ino, size, mtimeMs, ctimeMs } = statSync(source);
    const name = entryName('trees', folder, [source, ino, size, mtimeMs, ctimeMs].join());
    cachedTree = inCache((cache) =>
      publish(cache, name, { target, source }, () => manifestItems(entries, folder)),
    );
    root = `${cachedTree.path}/${folder}`;
  }
  return {
    ...openProgram(openTree(root, landmark), fields, path),
    binary,
    landmark,
    located,
    cachedTree,
  };
}
