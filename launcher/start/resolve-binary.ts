import { openProgram, openTree, type Program } from '../read/program.js';
import type { Fields } from '../read/spec/fields.js';
import { identify, landmarkOf } from '../read/spec/spec.js';
import { locateRunfiles, type Located } from '../read/tree/locate.js';
import { toRelativePath } from '../base/relative-paths.js';
import { askWriter } from './ask-writer.js';

export interface Binary {
  path: string;
  fields: Fields;
}

export interface Resolved extends Program {
  binary: Binary;
  landmark: string;
  located: Omit<Located, 'entries'>;
  /** Whether the build left only a manifest, so that the tree is one in the cache. */
  isFromManifest?: boolean;
}

/**
 * Finds a binary's runfiles and opens them as a whole tree.
 * @param sections As for `askWriter`.
 */
export function resolveBinary(binary: Binary, env: NodeJS.ProcessEnv, sections: string): Resolved {
  const { path, fields } = binary;
  const { runfilesPath, target } = identify(fields);
  const landmark = landmarkOf(fields, path);
  const { entries, ...located } = locateRunfiles({ binary: path, runfilesPath, landmark }, env);
  let root = located.directory;
  if (entries && located.manifest) {
    const wanted = fields.python_binary_actual || fields.python_binary || '';
    const runfile = wanted.includes('/') ? toRelativePath(wanted) : undefined;
    const python = (runfile && entries.locate(runfile)) || wanted;
    const values = {
      request: 'tree',
      source: located.manifest,
      runfiles_path: runfilesPath,
      target,
    };
    ({ root } = askWriter<{ root: string }>({ sections, python, values, env }));
  }
  return {
    ...openProgram(openTree(root, landmark), fields, path),
    binary,
    landmark,
    located,
    isFromManifest: entries !== undefined,
  };
}
