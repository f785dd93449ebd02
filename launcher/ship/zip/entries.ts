import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import type { Digested } from '../deflate/deflater.js';
import { digestOf } from '../deflate/jobs.js';
import type { Predeflated } from '../deflate/saved.js';
import { memberOf, Mode, type Member } from '../member.js';

/** An entry of the zip. */
export interface ZipEntry extends Digested, Partial<Pick<Predeflated, 'saved'>> {
  /** A symlink to an equal file, which the unpacker turns into a file again. */
  isCopy?: boolean;
}

/** Below this, a symlink would save next to nothing. */
const MIN_COPY_BYTES = 1 << 10;

/** For a member whose bytes are at hand. */
export function entryOf(member: Member): ZipEntry {
  return { ...member, digest: digestOf(member.content) };
}

/** Turns each file that equals an earlier one into a symlink to that. */
export function storeOnce(entries: ZipEntry[]): ZipEntry[] {
  const firstNames = new Map<string, string>();
  return entries.map((entry) => {
    const { name, mode, content, size, digest } = entry;
    if (!content.file || size < MIN_COPY_BYTES) return entry;
    const first = firstNames.get(digest.sha256 + mode) ?? name;
    firstNames.set(digest.sha256 + mode, first);
    if (first === name) return entry;
    const target = posix.relative(`/${posix.dirname(name)}`, `/${first}`);
    return { ...entryOf(memberOf(name, Mode.symlink, target)), isCopy: true };
  });
}

/** The unpacker computes the same from what it reads. */
export function identityOf(entries: ZipEntry[], root = ''): string {
  const lines = entries.map(
    ({ name, mode, isCopy, digest }) =>
      `${mode.toString(8)} ${isCopy ? 1 : 0} ${digest.sha256} ${name.slice(root.length)}\0`,
  );
  return createHash('sha256').update(lines.join('')).digest('hex');
}
