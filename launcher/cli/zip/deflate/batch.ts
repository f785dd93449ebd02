// The output of Node's zlib depends on its build and on the CPU; this port's does not.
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

export const BATCH_BYTES = 1 << 20;
export const BATCH_BLOCKS = 1024;

const LEVEL = 4;
const [METHOD, RAW_WINDOW, MEMORY_LEVEL] = [8, -15, 8];
// Deflate never adds more than an eighth to a block, and a few bytes to end it.
const OUTPUT_BYTES = (BATCH_BYTES * 9) / 8 + BATCH_BLOCKS * 64;

/** A part of a file. Each is deflated by itself, and one after the other they make one stream. */
export interface Block {
  start: number;
  end: number;
  wantsDeflating: boolean;
  isLast: boolean;
  /** Its place in the output. */
  deflated?: [start: number, end: number];
}

/** The work that a thread gets at once. */
export interface Batch {
  input: Uint8Array<ArrayBuffer>;
  output: Uint8Array<ArrayBuffer>;
  blocks: Block[];
}

export function newBatch(): Batch {
  return { input: new Uint8Array(BATCH_BYTES), output: new Uint8Array(OUTPUT_BYTES), blocks: [] };
}

/** The result depends on the batch alone, and so not on the thread that gets it. */
export function deflateBatch({ input, output, blocks }: Batch): void {
  const stream = new ZStream();
  zlibDeflateInit2(stream, LEVEL, METHOD, RAW_WINDOW, MEMORY_LEVEL, Z_DEFAULT_STRATEGY);
  stream.input = input;
  stream.output = output;
  stream.avail_out = output.length;
  for (const block of blocks.filter(({ wantsDeflating }) => wantsDeflating)) {
    const start = stream.next_out;
    // Most files are small, and a new state would cost more than deflating them.
    zlibDeflateReset(stream);
    stream.next_in = block.start;
    stream.avail_in = block.end - block.start;
    zlibDeflate(stream, block.isLast ? Z_FINISH : Z_SYNC_FLUSH);
    block.deflated = [start, stream.next_out];
  }
}

export function deflateSample(bytes: Uint8Array): Uint8Array {
  return deflateRaw(bytes, { level: LEVEL });
}
