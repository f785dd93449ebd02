import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { BATCH_BYTES } from './deflate/batch.js';

export const CHUNK_BYTES = BATCH_BYTES;

export const Mode = {
  file: 0o100644,
  executable: 0o100755,
  /** An `__init__.py` that Bazel made up; every other file is writable. */
  madeUp: 0o100444,
  link: 0o120777,
  folder: 0o040755,
} as const;

/** An entry of the archive. */
export interface Member {
  name: string;
  mode: number;
  /** The bytes, or the file that holds them. */
  content: Buffer | string;
  /** As it was listed, to show progress by. */
  size?: number;
  /** A link to an equal file, which the unpacker turns into a file again. */
  isCopy?: boolean;
}

export interface Digest {
  size: number;
  crc: number;
  sha256: string;
}

export type DigestedMember = Member & Digest;

const chunk = Buffer.allocUnsafe(CHUNK_BYTES);

/** A chunk is valid only until the next is taken. */
export function* chunksOf({ content }: Member): Generator<Buffer> {
  if (typeof content !== 'string') {
    for (let at = 0; at < content.length; at += CHUNK_BYTES)
      yield content.subarray(at, at + CHUNK_BYTES);
    return;
  }
  const descriptor = openSync(content, 'r');
  try {
    for (let size = CHUNK_BYTES; size === CHUNK_BYTES;) {
      size = fillChunk(descriptor);
      if (size) yield chunk.subarray(0, size);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** A network file system may give less at once, and the archive's bytes depend on the chunks. */
function fillChunk(descriptor: number): number {
  let size = 0;
  for (let more = 1; more && size < CHUNK_BYTES; size += more)
    more = readSync(descriptor, chunk, size, CHUNK_BYTES - size, null);
  return size;
}

export function digest(member: Member): DigestedMember {
  const hash = createHash('sha256');
  let [size, crc] = [0, 0];
  for (const bytes of chunksOf(member)) {
    hash.update(bytes);
    size += bytes.length;
    if (bytes.length) crc = crc32(bytes, crc);
  }
  return { ...member, size, crc, sha256: hash.digest('hex') };
}

/** The app's identity. The unpacker computes the same from what it reads. */
export class Identity {
  readonly #hash = createHash('sha256');

  add({ name, mode, isCopy, sha256 }: DigestedMember): void {
    this.#hash.update(`${mode.toString(8)} ${isCopy ? 1 : 0} ${sha256} ${name}\0`);
  }

  digest(): string {
    return this.#hash.digest('hex');
  }
}
