import { createHash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs';
import { statIfAny } from '../../base/files.js';
import { nameOf, parentKey } from '../../base/keys.js';
import { isLibraryName } from '../../plan/libraries/scan.js';
import { MAX_SHIM_BYTES, Substance, substanceOfText } from '../../plan/venv/init-files.js';
import { PLACEHOLDER } from '../../plan/venv/scripts.js';
import { mentionsSymbol, readSharedObject } from '../../read/native/elf.js';
import type { Facts, FileFacts } from '../../read/tree/facts.js';
import { MAX_READ_BYTES, type ByteSource } from '../../read/tree/tree.js';

const CHUNK_BYTES = 1 << 20;

/**
 * @param lines Two for each file: its runfiles key, and its path. Those before an empty line are a
 * wheel's. Of the others, only shared libraries are read.
 */
export function gatherFacts(label: string, lines: string[]): Facts {
  const end = lines.indexOf('');
  const folders: string[] = [];
  const wheel = expand(lines.slice(0, end), folders);
  const others = expand(lines.slice(end + 1), folders);
  // Only where distributions share a folder does the planner need to tell their files apart.
  const records = wheel.filter(([key]) => key.endsWith('-info/RECORD'));
  const files = [...wheel, ...others.filter(([key]) => isLibraryName(key))].map(
    ([key, path]) => [key, describe(key, path, records.length > 1)] as const,
  );
  const names = others.map(([key]) => key).filter((key) => key.endsWith('.py'));
  return { label, folders, names, files: Object.fromEntries(files) };
}

/** Gives the files, and adds the listed keys that turn out to be folders to `folders`. */
function expand(lines: string[], folders: string[]): [key: string, path: string][] {
  const paths = new Map<string, string>();
  const add = (key: string, path: string, above: number[] = []): void => {
    const stats = statIfAny(path);
    if (stats?.isFile()) paths.set(key, path);
    if (!stats?.isDirectory() || above.includes(stats.ino)) return;
    if (!above.length) folders.push(key);
    for (const name of readdirSync(path).sort())
      if (name !== '__pycache__') add(`${key}/${name}`, `${path}/${name}`, [...above, stats.ino]);
  };
  for (let at = 0; lines[at]; at += 2) add(lines[at] ?? '', lines[at + 1] ?? '');
  return [...paths];
}

function describe(key: string, path: string, needsRecord: boolean): FileFacts {
  const descriptor = openSync(path, 'r');
  try {
    const size = statIfAny(path)?.size ?? 0;
    const read = (offset: number, length: number): Buffer => {
      const bytes = Buffer.allocUnsafe(Math.max(Math.min(length, size - offset), 0));
      return bytes.subarray(
        0,
        bytes.length && readSync(descriptor, bytes, 0, bytes.length, offset),
      );
    };
    const hash = createHash('sha256');
    for (let at = 0; at < size; at += CHUNK_BYTES) hash.update(read(at, CHUNK_BYTES));
    const content =
      size > MAX_READ_BYTES ? undefined : contentOf(key, path, { size, read }, needsRecord);
    const library = isLibraryName(key) ? describeLibrary(key, { size, read }) : {};
    return { size, digest: hash.digest('base64').slice(0, 16), content, ...library };
  } finally {
    closeSync(descriptor);
  }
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
