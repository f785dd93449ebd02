import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { nameOf } from '../base/keys.js';
import { openProgram, openTree, type Program } from '../read/program.js';
import type { Fields } from '../read/spec/fields.js';
import { identify, landmarkOf } from '../read/spec/spec.js';
import { locateRunfiles, type Located } from '../read/tree/locate.js';
import { entryName } from './cache/entry.js';
import type { Cache } from './cache/location.js';
import { publish, type Published } from './cache/publish.js';
import { manifestItems } from './manifest-tree.js';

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
