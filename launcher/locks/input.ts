import { closeSync, openSync, readSync } from 'node:fs';
import { errnoOf } from '../../runfiles/errors.js';

export const STDIN = '-';
const CHUNK_BYTES = 1 << 20;

export function nameOfInput(file: string): string {
  return file === STDIN ? 'stdin' : file;
}

/** Gives undefined if there is more. It counts as it reads, since a pipe does not tell its size. */
export function readAtMost(file: string, maxBytes: number): Buffer | undefined {
  const descriptor = file === STDIN ? 0 : openSync(file, 'r');
  try {
    const chunks: Buffer[] = [];
    for (let total = 0; total <= maxBytes;) {
      const chunk = readChunk(descriptor);
      chunks.push(chunk);
      total += chunk.length;
      if (chunk.length < CHUNK_BYTES) return total > maxBytes ? undefined : Buffer.concat(chunks);
    }
    return undefined;
  } finally {
    if (file !== STDIN) closeSync(descriptor);
  }
}

/** Only the last chunk is short. */
function readChunk(descriptor: number): Buffer {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let filled = 0;
  while (filled < CHUNK_BYTES) {
    try {
      const size = readSync(descriptor, chunk, filled, CHUNK_BYTES - filled, null);
      if (size === 0) break;
      filled += size;
    } catch (error) {
      if (errnoOf(error) !== 'EAGAIN') throw error;
      // The caller's pipe does not block, and its writer is slower than we are.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
  return chunk.subarray(0, filled);
}
