// Under --@pylaunch//bazel:local_tests, one file list stands for the fetched files of a wheel or an
// interpreter in a test's runfiles. docs/architecture/formats.md has its format.
import { toBytes } from '../base/bytes.js';
import { parentPath } from '../base/relative-paths.js';
import { digestOf, type IndexedFile } from '../read/tree/wheel-index.js';

export interface FetchedRequest {
  /** The runfiles path of the fetched file that the file list's anchor is a symlink to. */
  anchored: string;
  /** The directories that the runfiles have anyway. */
  homes: string[];
  /**
   * The runfiles paths that stay runfiles, since the build makes them or a launch needs them at
   * once.
   */
  kept: string[];
  /** The runfiles paths that are left out. */
  fetched: string[];
}

/** @param files Every file that is kept or left out. */
export function renderFileList(request: FetchedRequest, files: Map<string, IndexedFile>): Buffer {
  // With the digest, the test's inputs change whenever one of the files does.
  const header = [digestOf(files), request.anchored, ...fewestSymlinks(request)];
  return toBytes(`${header.join('\0')}\n${[...files.keys()].join('\0')}`);
}

/** The largest directories, and the single files, that hold nothing which is in the runfiles. */
function fewestSymlinks({ homes, kept, fetched }: FetchedRequest): Set<string> {
  const present = new Set(['']);
  for (const directory of [...homes, ...kept.map(parentPath)])
    for (let above = directory; !present.has(above); above = parentPath(above)) present.add(above);
  const symlinkAbove = (runfilesPath: string): string =>
    present.has(parentPath(runfilesPath)) ? runfilesPath : symlinkAbove(parentPath(runfilesPath));
  return new Set(fetched.map(symlinkAbove));
}
