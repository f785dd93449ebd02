import { closeSync, createReadStream, openSync, writeFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { LaunchError } from '../../base/errors.js';
import { byName, directoriesAbove, memberOf, Mode, sizeOf, type Member } from '../member.js';
import { gzip } from './gzip.js';
import type { Places } from './places.js';
import { END_OF_TAR, tarEntries } from './tar.js';

export const COMPRESSIONS = ['none', 'gzip'] as const;
export type Compression = (typeof COMPRESSIONS)[number];

export interface LayerFormat {
  places: Places;
  compression: Compression;
}

type Chunks = AsyncIterable<Uint8Array> | Uint8Array[];

export function extensionOf(compression: Compression): string {
  return compression === 'gzip' ? '.tar.gz' : '.tar';
}

/** Writes a layer whose bytes depend on the members' names, modes and contents alone. */
export function writeLayer(
  file: string,
  members: Member[],
  { places, compression }: LayerFormat,
  advance?: (bytes: number) => void,
): Promise<void> {
  const entries = withDirectories(members, places);
  const tar = joined([tarEntries(entries, advance), [END_OF_TAR]]);
  return writeChunks(file, compression === 'gzip' ? gzip(tar, sizeOf(entries)) : tar);
}

/** Compresses the files of a wheel, for `joinLayer`. */
export function writeFragment(file: string, members: Member[]): Promise<void> {
  const entries = members.filter(({ mode }) => mode !== Mode.directory);
  return writeChunks(file, gzip(tarEntries(entries), sizeOf(entries)));
}

/** A gzip file may have several members, so a layer needs no second compression of its wheels. */
export function joinLayer(
  file: string,
  members: Member[],
  fragments: string[],
  places: Places,
): Promise<void> {
  const directories = withDirectories(members, places).filter(
    ({ mode }) => mode === Mode.directory,
  );
  function* pieces(): Generator<Chunks> {
    yield gzip(tarEntries(directories), 0);
    for (const fragment of fragments) yield createReadStream(fragment);
    yield gzip([END_OF_TAR], 0);
  }
  return writeChunks(file, joined(pieces()));
}

/**
 * A runtime chooses the mode of a directory that has no entry. But an entry replaces the base
 * image's owner, mode or symlink, so the directories above the root have none.
 */
function withDirectories(members: Member[], { root }: Places): Member[] {
  refuseWhiteouts(members);
  const directories = directoriesAbove(members.map(({ name }) => name));
  const own = [...directories].filter((name) => `/${name}`.startsWith(`${root}/`));
  return [
    ...own.map((name) => memberOf(name, Mode.directory)),
    ...members.filter(({ name }) => !directories.has(name)),
  ].sort(byName);
}

function refuseWhiteouts(members: Member[]): void {
  const whiteout = members.find(({ name }) => name.includes('/.wh.'));
  if (!whiteout) return;
  const message = `in a layer, a name that starts with .wh. deletes a file: /${whiteout.name}`;
  throw new LaunchError('bad-runfiles', message, 'rename it, or take it out of the runfiles');
}

async function* joined(sources: Iterable<Chunks>): AsyncGenerator<Uint8Array> {
  for (const source of sources) yield* source;
}

async function writeChunks(file: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  const descriptor = openSync(file, 'w');
  try {
    for await (const chunk of chunks) {
      writeFileSync(descriptor, chunk);
      // Signal handlers get their turn.
      await setImmediate();
    }
  } finally {
    closeSync(descriptor);
  }
}
