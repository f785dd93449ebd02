import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isLibraryName } from '../base/file-names.js';
import { statIfAny, withByteSource, type ByteSource } from '../base/files.js';
import { nameOf, parentPath } from '../base/relative-paths.js';
import { MAX_SHIM_BYTES, Substance, substanceOfText } from '../plan/venv/init-files.js';
import { PLACEHOLDER } from '../plan/venv/scripts.js';
import { NEIGHBOUR_IN_RECORD } from '../plan/wheels/wheels.js';
import { mentionsSymbol, readSharedObject } from '../read/native/object-file.js';
import type { Input } from '../read/request.js';
import type { IndexedFile } from '../read/tree/wheel-index.js';
import { MAX_READ_BYTES } from '../read/tree/tree.js';
import { PYCACHE } from '../read/tree/walk.js';
import { walkInput } from './inputs.js';

const CHUNK_BYTES = 1 << 20;
/** Of a SHA-256 in base 64. They tell two files apart, and guard nothing. */
const DIGEST_LENGTH = 16;

/** Any of these may be a directory. */
export interface TargetFiles {
  wheel?: Input[];
  /** Of these, only shared libraries are read. */
  libraries?: Input[];
}

export interface Gathered {
  wheel: Map<string, IndexedFile>;
  /** The shared libraries, and the names of the modules, among the other files. */
  others: Map<string, IndexedFile>;
  /** The listed runfiles paths that turned out to be directories. */
  directories: string[];
}

/** Reads every file of a wheel. Its RECORD is no evidence, since a patch leaves that as it was. */
export function indexFiles(target: TargetFiles): Gathered {
  const directories: string[] = [];
  const wheel = expand(target.wheel ?? [], directories);
  const others = expand(target.libraries ?? [], directories);
  // Only where distributions share a directory does the planner need to tell their files apart.
  const needsRecord =
    wheel.filter(([runfilesPath]) => runfilesPath.endsWith('-info/RECORD')).length > 1;
  const describeAll = (files: Input[]): [string, IndexedFile][] =>
    files.map(([runfilesPath, path]) => [runfilesPath, describe(runfilesPath, path, needsRecord)]);
  const modules = others.filter(([runfilesPath]) => runfilesPath.endsWith('.py'));
  return {
    wheel: new Map(describeAll(wheel)),
    others: new Map([
      ...modules.map(([runfilesPath]): [string, IndexedFile] => [runfilesPath, {}]),
      ...describeAll(others.filter(([runfilesPath]) => isLibraryName(runfilesPath))),
    ]),
    directories,
  };
}

/**
 * Gives the files, and adds the listed runfiles paths that turn out to be directories to
 * `directories`.
 */
function expand(listed: Input[], directories: string[]): Input[] {
  const paths = new Map<string, string>();
  for (const input of listed) {
    walkInput(input, (pathOf) => ({
      directory(runfilesPath, name) {
        if (runfilesPath === input[0]) directories.push(runfilesPath);
        return name !== PYCACHE;
      },
      file(runfilesPath) {
        if (statIfAny(pathOf(runfilesPath))?.isFile())
          paths.set(runfilesPath, pathOf(runfilesPath));
      },
    }));
  }
  return [...paths];
}

function describe(runfilesPath: string, path: string, needsRecord: boolean): IndexedFile {
  return withByteSource(path, (source) => {
    const { size } = source;
    const content =
      size > MAX_READ_BYTES ? undefined : contentOf(runfilesPath, path, source, needsRecord);
    const library = isLibraryName(runfilesPath) ? describeLibrary(runfilesPath, source) : {};
    return { size, digest: digestOf(source), content, ...library };
  });
}

function digestOf({ size, read }: ByteSource): string {
  const hash = createHash('sha256');
  for (let at = 0; at < size; at += CHUNK_BYTES) hash.update(read(at, CHUNK_BYTES));
  return hash.digest('base64url').slice(0, DIGEST_LENGTH);
}

function contentOf(
  runfilesPath: string,
  path: string,
  { size, read }: ByteSource,
  needsRecord: boolean,
): string | undefined {
  const whole = (): string => readFileSync(path, 'latin1');
  const name = nameOf(runfilesPath);
  if (parentPath(runfilesPath).endsWith('-info')) {
    if (name === 'METADATA' || name === 'PKG-INFO') return whole().split(/\r?\n\r?\n/, 1)[0];
    if (name === 'RECORD' && !needsRecord)
      return [...new Set(whole().match(NEIGHBOUR_IN_RECORD))].join('\n') || undefined;
    return ['entry_points.txt', 'RECORD', 'WHEEL'].includes(name) ? whole() : undefined;
  }
  if (name === '__init__.py' && size <= MAX_SHIM_BYTES)
    return substanceOfText(readFileSync(path, 'utf8')) === Substance.code ? undefined : whole();
  const isScript =
    runfilesPath.includes('/bin/') && PLACEHOLDER.test(read(0, 32).toString('latin1'));
  return isScript ? whole() : undefined;
}

function describeLibrary(
  runfilesPath: string,
  source: ByteSource,
): Pick<IndexedFile, 'object' | 'isModule'> {
  const object = readSharedObject(source);
  const module = /^(lib[^.]*)\.so$/.exec(nameOf(runfilesPath))?.[1];
  const isModule =
    object && module ? mentionsSymbol(source, object, `PyInit_${module}`) : undefined;
  return { object, isModule };
}
