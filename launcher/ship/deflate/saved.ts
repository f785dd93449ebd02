// Under Bazel a wheel is deflated once, into a file that all apps copy from. Only the actions of
// one build exchange such files: the data, an index in JSON, and the place of the index.
import { closeSync, fstatSync, openSync, readSync, writeFileSync } from 'node:fs';
import type { Member } from '../member.js';
import { Deflater, type Digested } from './deflater.js';

export interface Extent {
  offset: number;
  length: number;
  isDeflated: boolean;
}

export interface Predeflated extends Digested {
  saved: Extent & { file: string };
}

type Index = [name: string, mode: number, digest: Digested['digest'], extent: Extent][];

const TRAILER_BYTES = 8;
const NOTHING: Extent = { offset: 0, length: 0, isDeflated: false };

export async function saveDeflated(members: Member[], file: string): Promise<void> {
  const descriptor = openSync(file, 'w');
  await Deflater.for(members, async (deflater) => {
    const all = await deflater.digest(members, () => undefined);
    const distinct = [...new Map(all.map((member) => [member.digest.sha256, member])).values()];
    const extents = new Map<string, Extent>();
    let end = 0;
    for await (const { member, bytes, isDeflated } of deflater.deflate(distinct)) {
      const { sha256 } = member.digest;
      const offset = extents.get(sha256)?.offset ?? end;
      writeFileSync(descriptor, bytes);
      end += bytes.length;
      extents.set(sha256, { offset, length: end - offset, isDeflated });
    }
    const index = all.map(({ name, mode, digest }) => [
      name,
      mode,
      digest,
      extents.get(digest.sha256) ?? NOTHING,
    ]);
    const trailer = Buffer.alloc(TRAILER_BYTES);
    trailer.writeBigUInt64LE(BigInt(end));
    writeFileSync(descriptor, Buffer.concat([Buffer.from(JSON.stringify(index)), trailer]));
  }).finally(() => closeSync(descriptor));
}

/** @param runfiles Where the plain files are. */
export function listDeflated(file: string, runfiles: string): Predeflated[] {
  const descriptor = openSync(file, 'r');
  try {
    const read = (start: number, end: number): Buffer => {
      const bytes = Buffer.allocUnsafe(end - start);
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start));
    };
    const end = fstatSync(descriptor).size - TRAILER_BYTES;
    const start = Number(read(end, end + TRAILER_BYTES).readBigUInt64LE());
    return (JSON.parse(read(start, end).toString()) as Index).map(
      ([name, mode, digest, extent]) => ({
        name,
        mode,
        content: { file: `${runfiles}/${name}` },
        size: digest.size,
        digest,
        saved: { file, ...extent },
      }),
    );
  } finally {
    closeSync(descriptor);
  }
}
