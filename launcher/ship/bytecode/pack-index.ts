import type { Tree } from '../../read/tree/tree.js';

const HEADER_BYTES = 20;
const CHECKSUM_BYTES = 8;
/** A header, and an index that is an empty dict. */
export const EMPTY_PACK_BYTES = HEADER_BYTES + CHECKSUM_BYTES + 2;

/** The sources that a pack holds for the Python of `magic`; see docs/reference/formats.md. */
export function namesInPack(tree: Tree, key: string, magic: string): string[] {
  const index = tree.open(key, ({ size, read }) => {
    const header = read(0, HEADER_BYTES);
    const signature = header.toString('latin1', 0, 8) + header.toString('hex', 8, 12);
    if (size < EMPTY_PACK_BYTES || signature !== `pylpack1${magic}`) return undefined;
    return read(Math.min(Number(header.readBigUInt64LE(12)) + CHECKSUM_BYTES, size), size);
  });
  const names: string[] = [];
  // In marshal's version 2: `{`, then for each a string and a tuple of two 32-bit numbers.
  for (
    let at = 1;
    index && at + 5 < index.length && index.toString('latin1', at, at + 1) === 's';
  ) {
    const end = at + 5 + index.readUInt32LE(at + 1);
    names.push(index.toString('utf8', at + 5, end));
    at = end + 15;
  }
  return names;
}
