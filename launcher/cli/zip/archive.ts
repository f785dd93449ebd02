import { writeSync } from 'node:fs';
import { posix } from 'node:path';
import type { Progress } from '../progress.js';
import { addMember } from './add-member.js';
import { DeflateQueue } from './deflate/queue.js';
import { renderHead, type HeadRequest } from './head.js';
import { digest, Identity, Mode, type DigestedMember, type Member } from './member.js';
import { ZipWriter } from './writer.js';

export interface Written {
  identity: string;
  entries: number;
  bytes: number;
  packedBytes: number;
  warnings: string[];
}

/** Writes the head and the zip in one pass, so that reading and deflating overlap. */
export async function writeArchive(
  descriptor: number,
  request: Omit<HeadRequest, 'identity' | 'entries' | 'bytes'>,
  members: Member[],
  progress: Progress,
): Promise<Written> {
  const entries = members.length;
  const head = (identity: string, bytes: number): string =>
    renderHead({ ...request, identity, entries, bytes });
  const writer = new ZipWriter(descriptor);
  // It keeps the place of the real head, which is just as long.
  writer.write(head(new Identity().digest(), 0));

  const total = members.reduce((sum, { size = 0 }) => sum + size, 0);
  const hash = new Identity();
  const firstNames = new Map<string, string>();
  const queue = new DeflateQueue();
  let [bytes, stored] = [0, 0];
  try {
    for (const listed of members) {
      const digested = digest(listed);
      const member = storeOnce(digested, firstNames);
      let done = bytes;
      await addMember(member, queue, writer, (step) => progress('packing', (done += step), total));
      hash.add(member);
      bytes += digested.size;
      stored += member.size;
    }
    await queue.finish();
  } finally {
    await queue.close();
  }

  const warnings = writer.close()
    ? []
    : ['past 4 GiB, "python3 FILE" needs Python 3.13; "./FILE" works with any'];
  const identity = hash.digest();
  writeSync(descriptor, head(identity, stored), 0);
  return { identity, entries, bytes, packedBytes: writer.offset, warnings };
}

function storeOnce(member: DigestedMember, firstNames: Map<string, string>): DigestedMember {
  if (typeof member.content !== 'string' || member.size === 0) return member;
  const id = member.sha256 + member.mode;
  const first = firstNames.get(id);
  if (first === undefined) {
    firstNames.set(id, member.name);
    return member;
  }
  const content = Buffer.from(posix.relative(`/${posix.dirname(member.name)}`, `/${first}`));
  return digest({ name: member.name, mode: Mode.link, content, isCopy: true });
}
