// What one build action learnt of a wheel, or of a target's shared libraries, for all binaries.
// A plan looks into few of a wheel's directories, so each has a record that can be read by itself.
// The file has those records in JSON, then a header in JSON, and then the place of the header.
import { createHash } from 'node:crypto';
import { isCode, isLibraryName, isWebFile, needsInit } from '../../base/file-names.js';
import { withByteSource } from '../../base/files.js';
import { nameOf, parentPath } from '../../base/relative-paths.js';
import type { SharedObject } from '../native/shared-object.js';
import type { Contents } from './view.js';

export interface IndexedFile {
  /** A file that is known only by name has no size and no digest. */
  size?: number;
  digest?: string;
  /** Only for the few files that the planner reads, in Latin-1 so that every byte survives. */
  content?: string;
  object?: SharedObject;
  isModule?: boolean;
}

/** What is known of all that is beneath a directory, without reading its record. */
export interface DirectorySummary extends Contents {
  fileCount: number;
  hasLibraries: boolean;
  /** Whether it has a file for which Bazel adds an `__init__.py` to every directory above. */
  hasModules: boolean;
  /** Whether it, or a directory beneath, has such a file and no `__init__.py`. */
  lacksInit: boolean;
}

export interface StoredDirectory extends DirectorySummary {
  offset: number;
  length: number;
  /** Whether the build knows it as one file, as it does a tree artifact. */
  isOneRunfile: boolean;
}

export interface DirectoryRecord {
  files: [name: string, index: IndexedFile][];
  directories: [name: string, directory: StoredDirectory][];
}

export interface WheelIndex {
  label: string;
  /** Changes with the name and the content of every file that was read. */
  digest: string;
  root: StoredDirectory;
  read(directory: StoredDirectory): DirectoryRecord;
}

interface Children {
  files: DirectoryRecord['files'];
  directories: string[];
}

const TRAILER_BYTES = 8;

/**
 * @param runfileDirectories The runfiles paths that the build knows as one file, and that are
 * directories.
 */
export function encodeIndex(
  label: string,
  files: Map<string, IndexedFile>,
  runfileDirectories: string[],
): Buffer {
  const contents = new Map<string, Children>([['', { files: [], directories: [] }]]);
  const contentsOf = (runfilesPath: string): Children => {
    const known = contents.get(runfilesPath);
    if (known) return known;
    const added: Children = { files: [], directories: [] };
    contents.set(runfilesPath, added);
    contentsOf(parentPath(runfilesPath)).directories.push(runfilesPath);
    return added;
  };
  runfileDirectories.forEach(contentsOf);
  files.forEach((index, runfilesPath) =>
    contentsOf(parentPath(runfilesPath)).files.push([nameOf(runfilesPath), index]),
  );

  const records: Buffer[] = [];
  let end = 0;
  const store = (runfilesPath: string): StoredDirectory => {
    const { files, directories } = contentsOf(runfilesPath);
    const record: DirectoryRecord = {
      files,
      directories: directories.map((each) => [nameOf(each), store(each)]),
    };
    const bytes = Buffer.from(JSON.stringify(record));
    const place = { offset: end, length: bytes.length };
    records.push(bytes);
    end += bytes.length;
    return {
      ...place,
      ...summarize(record),
      isOneRunfile: runfileDirectories.includes(runfilesPath),
    };
  };
  const header = Buffer.from(JSON.stringify({ label, digest: digestOf(files), root: store('') }));
  const trailer = Buffer.alloc(TRAILER_BYTES);
  trailer.writeBigUInt64LE(BigInt(end));
  return Buffer.concat([...records, header, trailer]);
}

export function digestOf(files: Map<string, IndexedFile>): string {
  const hash = createHash('sha256');
  files.forEach(({ digest }, runfilesPath) => hash.update(`${runfilesPath}\0${digest}\0`));
  return hash.digest('hex');
}

function summarize({ files, directories }: DirectoryRecord): DirectorySummary {
  const names = files.map(([name]) => name);
  const inner = directories.map(([, directory]) => directory);
  const hasModules = names.some(needsInit) || inner.some((directory) => directory.hasModules);
  return {
    fileCount: inner.reduce((sum, directory) => sum + directory.fileCount, names.length),
    hasLibraries: names.some(isLibraryName) || inner.some((directory) => directory.hasLibraries),
    hasModules,
    hasCode: names.some(isCode) || inner.some((directory) => directory.hasCode),
    hasWebFiles: names.some(isWebFile) || inner.some((directory) => directory.hasWebFiles),
    lacksInit:
      (hasModules && !names.includes('__init__.py')) ||
      inner.some((directory) => directory.lacksInit),
  };
}

/** No descriptor stays open, since a binary may have more wheels than a process has descriptors. */
export function openIndex(file: string): WheelIndex {
  const header = withByteSource(file, ({ size, read }) => {
    const end = size - TRAILER_BYTES;
    const start = Number(read(end, TRAILER_BYTES).readBigUInt64LE());
    return JSON.parse(read(start, end - start).toString()) as Omit<WheelIndex, 'read'>;
  });
  const readRecord = ({ offset, length }: StoredDirectory): DirectoryRecord =>
    withByteSource(
      file,
      ({ read }) => JSON.parse(read(offset, length).toString()) as DirectoryRecord,
    );
  return { ...header, read: readRecord };
}
