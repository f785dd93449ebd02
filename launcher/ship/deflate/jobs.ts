// What a thread does. It reads the files itself, so that no one thread has to feed all the others.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import {
  deflateRaw,
  Z_DEFAULT_STRATEGY,
  Z_FINISH,
  Z_SYNC_FLUSH,
  zlibDeflate,
  zlibDeflateInit2,
  zlibDeflateReset,
  ZStream,
} from 'pako';
import type { Content } from '../member.js';

// pako deflates, since the output of Node's zlib depends on its build and on the CPU.

/** Each block of a file is deflated by itself, and one after the other they make one stream. */
export const BLOCK_BYTES = 1 << 20;
export const MAX_JOB_ITEMS = 1024;
// Deflate never adds more than an eighth to a block, and a few bytes to end it.
export const OUTPUT_BYTES = (BLOCK_BYTES * 9) / 8 + MAX_JOB_ITEMS * 64;

const MIN_DEFLATED_BYTES = 128;
const SAMPLE_BYTES = 1 << 16;
const LEVEL = 4;
const [METHOD, RAW_WINDOW, MEMORY_LEVEL] = [8, -15, 8];

export interface Digest {
  size: number;
  sha256: string;
  /** The CRC-32 up to the end of each block. */
  crcs: number[];
  /** A file of one block can be tried. For a larger one, its start decides. */
  deflate: 'yes' | 'no' | 'try';
}

export interface Block extends Pick<Digest, 'deflate'> {
  source: Content;
  offset: number;
  size: number;
  crcs: [before: number, after: number];
  isLast: boolean;
}

export interface Deflated {
  output: Uint8Array<ArrayBuffer>;
  /** For each block, where it ends in the output. */
  blocks: { end: number; isDeflated: boolean; hasChanged: boolean }[];
}

const input = Buffer.allocUnsafe(BLOCK_BYTES);

/** A result depends on the job alone, and so not on the thread that gets it. */
export const JOBS = {
  digest: (sources: Content[]): Digest[] => sources.map(digestOf),
  deflate: deflateBlocks,
};

export function digestOf(source: Content): Digest {
  const hash = createHash('sha256');
  const crcs: number[] = [];
  let size = 0;
  reading(source, (read) => {
    for (let isFull = true; isFull;) {
      const bytes = read(size, BLOCK_BYTES);
      isFull = bytes.length === BLOCK_BYTES;
      if (!bytes.length) return;
      hash.update(bytes);
      crcs.push(crc32(bytes, crcs.at(-1)));
      size += bytes.length;
    }
  });
  const deflate =
    size > BLOCK_BYTES ? reading(source, (read) => judge(read(0, SAMPLE_BYTES))) : 'try';
  return {
    size,
    sha256: hash.digest('hex'),
    crcs,
    deflate: size < MIN_DEFLATED_BYTES ? 'no' : deflate,
  };
}

function judge(sample: Uint8Array): Digest['deflate'] {
  return isWorthIt(sample.length, deflateRaw(sample, { level: LEVEL }).length) ? 'yes' : 'no';
}

function deflateBlocks({
  blocks,
  output,
}: {
  blocks: Block[];
  output: Deflated['output'];
}): Deflated {
  const stream = new ZStream();
  zlibDeflateInit2(stream, LEVEL, METHOD, RAW_WINDOW, MEMORY_LEVEL, Z_DEFAULT_STRATEGY);
  stream.output = output;
  const deflateTo = (start: number, plain: Uint8Array, isLast: boolean): number => {
    // Most files are small, and a new state would cost more than deflating them.
    zlibDeflateReset(stream);
    // pako hashes past the end of its input, where a reset leaves the previous file's bytes.
    (stream.state as { window: Uint8Array }).window.fill(0, plain.length);
    stream.input = plain;
    stream.next_in = 0;
    stream.avail_in = plain.length;
    stream.next_out = start;
    stream.avail_out = output.length - start;
    zlibDeflate(stream, isLast ? Z_FINISH : Z_SYNC_FLUSH);
    return stream.next_out - start;
  };
  let end = 0;
  const results = blocks.map(({ source, offset, size, crcs, deflate, isLast }) => {
    const plain = reading(source, (read) => read(offset, size));
    const hasChanged = plain.length !== size || crc32(plain, crcs[0]) !== crcs[1];
    const deflatedSize = deflate === 'no' ? Infinity : deflateTo(end, plain, isLast);
    const isDeflated = deflate === 'yes' || isWorthIt(size, deflatedSize);
    if (!isDeflated) output.set(plain, end);
    end += isDeflated ? deflatedSize : plain.length;
    return { end, isDeflated, hasChanged };
  });
  return { output, blocks: results };
}

function isWorthIt(plainSize: number, deflatedSize: number): boolean {
  return deflatedSize < plainSize * 0.95;
}

/** What `read` gives is valid until the next call. */
function reading<T>(
  source: Content,
  use: (read: (offset: number, size: number) => Uint8Array) => T,
): T {
  if (source.bytes) return use((offset, size) => source.bytes.subarray(offset, offset + size));
  const descriptor = openSync(source.file, 'r');
  try {
    return use((offset, size) => {
      // A network file system may give less at once, and the archive's bytes depend on the blocks.
      let done = 0;
      for (let more = 1; more && done < size; done += more)
        more = readSync(descriptor, input, done, size - done, offset + done);
      return input.subarray(0, done);
    });
  } finally {
    closeSync(descriptor);
  }
}
