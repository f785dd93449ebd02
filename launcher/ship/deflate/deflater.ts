import { changedError, sizeOf, type Member } from '../member.js';
import {
  BLOCK_BYTES,
  digestOf,
  MAX_JOB_ITEMS,
  OUTPUT_BYTES,
  type Block,
  type Deflated,
  type Digest,
} from './jobs.js';
import { Pool } from './pool.js';

export interface Digested extends Member {
  digest: Digest;
}

/** A block as it goes into a zip. The bytes are valid until the next is taken. */
export interface Piece {
  member: Digested;
  bytes: Uint8Array;
  isDeflated: boolean;
}

// So that a thread has work while a slower job holds up the writing.
const JOBS_PER_THREAD = 4;
const MIN_THREADED_BYTES = 2 * BLOCK_BYTES;

/** Hashes and deflates on every core, in memory that does not grow with the files. */
export class Deflater {
  private constructor(private readonly pool: Pool) {}

  /** @param members All that it will get. */
  static async for<T>(members: Member[], use: (deflater: Deflater) => Promise<T>): Promise<T> {
    const pool = new Pool(sizeOf(members) >= MIN_THREADED_BYTES);
    try {
      return await use(new Deflater(pool));
    } finally {
      await pool.close();
    }
  }

  async digest(members: Member[], advance: (bytes: number) => void): Promise<Digested[]> {
    const digests = new Map<Member, Digest>();
    const files = members.filter(({ content }) => content.file);
    const digestAll = async (job: Member[]): Promise<void> => {
      const results = await this.pool.run(
        'digest',
        job.map(({ content }) => content),
      );
      results.forEach((digest, index) => digests.set(job[index] as Member, digest));
      advance(sizeOf(job));
    };
    await Promise.all([...intoJobs(files)].map(digestAll));
    return members.map((member) => {
      const { name, mode, content, size } = member;
      const digest = digests.get(member) ?? digestOf(content);
      if (digest.size !== size) throw changedError(member);
      return { name, mode, content, size, digest };
    });
  }

  /** Gives a piece for each of each member's `crcs`, in order. */
  async *deflate(members: Digested[]): AsyncGenerator<Piece, void> {
    const sent: Promise<Deflated>[] = [];
    const jobs = intoJobs(blocksOf(members));
    const owners = members.flatMap((member) => member.digest.crcs.map(() => member)).reverse();
    const send = (output = new Uint8Array(OUTPUT_BYTES)): boolean => {
      const { value: blocks } = jobs.next();
      if (blocks) sent.push(this.pool.run('deflate', { blocks, output }));
      return Boolean(blocks);
    };
    while (sent.length < this.pool.size * JOBS_PER_THREAD && send());
    for (let oldest; (oldest = sent.shift());) {
      const { output, blocks } = await oldest;
      let start = 0;
      for (const { end, isDeflated, hasChanged } of blocks) {
        const member = owners.pop() as Digested;
        if (hasChanged) throw changedError(member);
        yield { member, bytes: output.subarray(start, end), isDeflated };
        start = end;
      }
      send(output);
    }
  }
}

function* blocksOf(members: Digested[]): Generator<Block> {
  for (const { content, size: total, digest } of members) {
    for (const [index, crc] of digest.crcs.entries()) {
      const offset = index * BLOCK_BYTES;
      const size = Math.min(total - offset, BLOCK_BYTES);
      // A thread would be sent all the memory that a view is of.
      const place = content.bytes
        ? {
            source: { bytes: new Uint8Array(content.bytes.subarray(offset, offset + size)) },
            offset: 0,
          }
        : { source: content, offset };
      const crcs: Block['crcs'] = [digest.crcs[index - 1] ?? 0, crc];
      yield { ...place, size, crcs, deflate: digest.deflate, isLast: offset + size === total };
    }
  }
}

/** A job has a block's worth of bytes, unless one item has more. */
function* intoJobs<T extends { size: number }>(items: Iterable<T>): Generator<T[], void> {
  let job: T[] = [];
  let size = 0;
  for (const item of items) {
    if (job.length === MAX_JOB_ITEMS || (job.length && size + item.size > BLOCK_BYTES)) {
      yield job;
      [job, size] = [[], 0];
    }
    job.push(item);
    size += item.size;
  }
  if (job.length) yield job;
}
