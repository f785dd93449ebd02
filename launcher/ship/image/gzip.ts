import { crc32 } from 'node:zlib';
import { BLOCK_BYTES, OUTPUT_BYTES, type Block, type Deflated } from '../deflate/jobs.js';
import { Pool } from '../deflate/pool.js';

/** RFC 1952: deflate, with no flag, no mtime and no system, so that equal input gives equal bytes. */
const HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
/** RFC 1951: a last block that is empty. */
const LAST_BLOCK = Buffer.from([3, 0]);
const BLOCKS_PER_THREAD = 3;

/**
 * Gives one gzip member. Each block is deflated by itself, on any core.
 * @param blocks None is longer than BLOCK_BYTES.
 * @param expectedBytes Little work is done sooner than a thread starts.
 */
export async function* gzip(
  blocks: AsyncIterable<Uint8Array> | Uint8Array[],
  expectedBytes: number,
): AsyncGenerator<Uint8Array> {
  const pool = new Pool(expectedBytes > BLOCK_BYTES);
  const sent: Promise<Deflated>[] = [];
  let [crc, size] = [0, 0];
  try {
    yield HEADER;
    for await (const bytes of blocks) {
      const crcs: Block['crcs'] = [crc, crc32(bytes, crc)];
      const place = { source: { bytes }, offset: 0, size: bytes.length };
      const block: Block = { ...place, crcs, deflate: 'yes', isLast: false };
      sent.push(pool.run('deflate', { blocks: [block], output: new Uint8Array(OUTPUT_BYTES) }));
      [crc, size] = [crcs[1], size + bytes.length];
      for (const oldest of sent.splice(0, sent.length - pool.size * BLOCKS_PER_THREAD))
        yield bytesOf(await oldest);
    }
    for (const rest of sent) yield bytesOf(await rest);
  } finally {
    await pool.close();
  }
  const trailer = Buffer.alloc(2 * Uint32Array.BYTES_PER_ELEMENT);
  trailer.writeUInt32LE(size % 2 ** 32, trailer.writeUInt32LE(crc));
  yield Buffer.concat([LAST_BLOCK, trailer]);
}

function bytesOf({ output, blocks }: Deflated): Uint8Array {
  return output.subarray(0, blocks[0]?.end);
}
