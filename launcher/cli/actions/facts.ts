import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs';
import { statIfAny } from '../../base/files.js';
import { childKey, nameOf, parentKey } from '../../base/keys.js';
import { isLibraryName } from '../../plan/libraries/scan.js';
import { MAX_SHIM_BYTES, Substance, substanceOfText } from '../../plan/venv/init-files.js';
import { PLACEHOLDER } from '../../plan/venv/scripts.js';
import { parseRecord } from '../../plan/wheels/metadata.js';
import { mentionsSymbol, readSharedObject } from '../../read/native/elf.js';
import type { Facts, FileFacts } from '../../read/tree/facts.js';
import { MAX_READ_BYTES, type ByteSource } from '../../read/tree/tree.js';
import type { Listed } from '../shipping/listing.js';

const CHUNK_BYTES = 1 << 20;
/** Of a SHA-256 in the base 64 of RECORD. They tell two files apart, and guard nothing. */
const DIGEST_LENGTH = 16;

/** Any of `wheel` and `libraries` may be a folder. */
export interface TargetFiles {
  /** The files of wheels that the action has. */
  wheel?: Listed[];
  /** The rest of those wheels. */
  named?: Listed[];
  /** Of these, only shared libraries are read. */
  libraries?: Listed[];
}

export function gatherFacts(label: string, target: TargetFiles): Facts {
  const folders: string[] = [];
  const wheel = expand(target.wheel ?? [], folders);
  const others = expand(target.libraries ?? [], folders);
  const records = wheel.filter(([key]) => key.endsWith('-info/RECORD'));
  const recorded = new Map(records.flatMap(([key, path]) => readDigests(key, path)));
  // Only where distributions share a folder does the planner need to tell their files apart.
  const needsRecord = records.length > 1;
  const files: Facts['files'] = {};
  for (const [key] of target.named ?? []) files[key] = { digest: recorded.get(key)?.digest };
  for (const [key, path] of [...wheel, ...others.filter(([key]) => isLibraryName(key))])
    files[key] = describe(key, path, needsRecord, recorded.get(key));
  const names = others.map(([key]) => key).filter((key) => key.endsWith('.py'));
  return { label, folders, names, files };
}

/** Gives the files, and adds the listed keys that turn out to be folders to `folders`. */
function expand(listed: Listed[], folders: string[]): Listed[] {
  const paths = new Map<string, string>();
  const add = (key: string, path: string, above: number[] = []): void => {
    const stats = statIfAny(path);
    if (stats?.isFile()) paths.set(key, path);
    if (!stats?.isDirectory() || above.includes(stats.ino)) return;
    if (!above.length) folders.push(key);
    for (const name of readdirSync(path).sort())
      if (name !== '__pycache__') add(`${key}/${name}`, `${path}/${name}`, [...above, stats.ino]);
  };
  for (const [key, path] of listed) add(key, path);
  return [...paths];
}

function readDigests(record: string, path: string): [key: string, facts: FileFacts][] {
  const root = parentKey(parentKey(record));
  return parseRecord(readFileSync(path, 'utf8')).map(({ path, sha256, size }) => [
    childKey(root, path),
    { digest: sha256?.slice(0, DIGEST_LENGTH), size },
  ]);
}

function describe(
  key: string,
  path: string,
  needsRecord: boolean,
  recorded?: FileFacts,
): FileFacts {
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    const read = (offset: number, length: number): Buffer => {
      const bytes = Buffer.allocUnsafe(Math.max(Math.min(length, size - offset), 0));
      return bytes.subarray(
        0,
        bytes.length && readSync(descriptor, bytes, 0, bytes.length, offset),
      );
    };
    const source = { size, read };
    // The libraries of one wheel can be gigabytes.
    const trusted = size > CHUNK_BYTES && size === recorded?.size ? recorded.digest : undefined;
    const content = size > MAX_READ_BYTES ? undefined : contentOf(key, path, source, needsRecord);
    const library = isLibraryName(key) ? describeLibrary(key, source) : {};
    return { size, digest: trusted ?? digestOf(source), content, ...library };
  } finally {
    closeSync(descriptor);
  }
}

function digestOf({ size, read }: ByteSource): string {
  const hash = createHash('sha256');
  for (let at = 0; at < size; at += CHUNK_BYTES) hash.update(read(at, CHUNK_BYTES));
  return hash.digest('base64url').slice(0, DIGEST_LENGTH);
}

function contentOf(
  key: string,
  path: string,
  { size, read }: ByteSource,
  needsRecord: boolean,
): string | undefined {
  const whole = (): string => readFileSync(path, 'latin1');
  const name = nameOf(key);
  if (parentKey(key).endsWith('-info')) {
    if (name === 'METADATA' || name === 'PKG-INFO') return whole().split(/\r?\n\r?\n/, 1)[0];
    return name === 'entry_points.txt' || (name === 'RECORD' && needsRecord) ? whole() : undefined;
  }
  if (name === '__init__.py' && size <= MAX_SHIM_BYTES)
    return substanceOfText(readFileSync(path, 'utf8')) === Substance.code ? undefined : whole();
  const isScript = key.includes('/bin/') && PLACEHOLDER.test(read(0, 32).toString('latin1'));
  return isScript ? whole() : undefined;
}

function describeLibrary(key: string, source: ByteSource): Pick<FileFacts, 'object' | 'isModule'> {
  const object = readSharedObject(source);
  const module = /^(lib[^.]*)\.so$/.exec(nameOf(key))?.[1];
  const isModule =
    object && module ? mentionsSymbol(source, object, `PyInit_${module}`) : undefined;
  return { object, isModule };
}
