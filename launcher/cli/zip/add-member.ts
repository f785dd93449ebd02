import { crc32 } from 'node:zlib';
import { LaunchError } from '../../base/errors.js';
import { BATCH_BYTES, deflateSample } from './deflate/batch.js';
import type { DeflateQueue } from './deflate/queue.js';
import { chunksOf, type DigestedMember } from './member.js';
import type { ZipWriter } from './writer.js';

const MIN_DEFLATED_BYTES = 128;
const SAMPLE_BYTES = 1 << 16;

/** Puts a member into the queue, from which it is written when its turn comes. */
export async function addMember(
  member: DigestedMember,
  queue: DeflateQueue,
  writer: ZipWriter,
  advance: (bytes: number) => void,
): Promise<void> {
  const isOneBlock = member.size <= BATCH_BYTES;
  let wantsDeflating = member.size >= MIN_DEFLATED_BYTES;
  let [read, crc] = [0, 0];
  for (const bytes of member.size ? chunksOf(member) : [Buffer.alloc(0)]) {
    const isFirst = read === 0;
    if (isFirst && !isOneBlock) {
      const sample = bytes.subarray(0, SAMPLE_BYTES);
      wantsDeflating = isWorthIt(sample, deflateSample(sample));
    }
    if (bytes.length) crc = crc32(bytes, crc);
    read += bytes.length;
    const isLast = read >= member.size;
    await queue.add(bytes, { wantsDeflating, isLast }, (plain, deflated) => {
      const chosen = deflated && (!isOneBlock || isWorthIt(plain, deflated)) ? deflated : plain;
      if (isFirst) writer.beginEntry(member, chosen !== plain);
      writer.write(chosen);
      if (isLast) writer.endEntry();
    });
    advance(bytes.length);
  }
  if (crc === member.crc && read === member.size) return;
  const message = `the file changed while it was being packed: ${String(member.content)}`;
  throw new LaunchError('bad-runfiles', message, 'wait for the build to finish, and pack again');
}

function isWorthIt(plain: Uint8Array, deflated: Uint8Array): boolean {
  return deflated.length < plain.length * 0.95;
}
