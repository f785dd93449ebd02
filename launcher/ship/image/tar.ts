import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { createTarPacker, type TarHeader, type TarPackController } from 'modern-tar';
import { appendTo } from '../../base/groups.js';
import { BLOCK_BYTES } from '../deflate/jobs.js';
import { changedError, Mode, textOf, type Member } from '../member.js';

export const END_OF_TAR = Buffer.alloc(1024);

/** Python's zipfile cannot store a file from before 1980, so this is not the epoch. */
const DATE = new Date('2000-01-01T00:00:00Z');
const PERMISSIONS = 0o777;
const CHUNK_BYTES = 1 << 20;
/** Bazel turns the symlinks of an interpreter or a library into files, which are large and equal. */
const MIN_HARD_LINK_BYTES = 1 << 16;

/** The entries of a tar, without its end, in blocks whose sizes depend on the members alone. */
export async function* tarEntries(
  members: Member[],
  advance: (bytes: number) => void = () => undefined,
): AsyncGenerator<Uint8Array> {
  const { readable, controller } = createTarPacker();
  const adding = addAll(controller, members, advance).catch((error) => controller.error(error));
  let waiting: Uint8Array[] = [];
  let waitingBytes = 0;
  for await (const chunk of readable as AsyncIterable<Uint8Array>) {
    waiting.push(chunk);
    waitingBytes += chunk.length;
    while (waitingBytes >= BLOCK_BYTES + END_OF_TAR.length) {
      const all = Buffer.concat(waiting);
      yield all.subarray(0, BLOCK_BYTES);
      waiting = [all.subarray(BLOCK_BYTES)];
      waitingBytes -= BLOCK_BYTES;
    }
  }
  await adding;
  yield Buffer.concat(waiting).subarray(0, -END_OF_TAR.length);
}

async function addAll(
  controller: TarPackController,
  members: Member[],
  advance: (bytes: number) => void,
): Promise<void> {
  const originals = findOriginals(members);
  for (const member of members) {
    const header = headerOf(member, originals.get(member));
    const body = controller.add(header).getWriter();
    for (const chunk of header.size ? chunksOf(member) : []) {
      await body.write(chunk);
      advance(chunk.length);
    }
    await body.close();
  }
  controller.finalize();
}

function headerOf(member: Member, original?: Member): TarHeader {
  const { name, mode, size } = member;
  const common = { name, mode: mode & PERMISSIONS, mtime: DATE, size: 0 };
  if (mode === Mode.directory) return { ...common, type: 'directory' };
  if (mode === Mode.symlink) return { ...common, type: 'symlink', linkname: textOf(member) };
  return original ? { ...common, type: 'link', linkname: original.name } : { ...common, size };
}

/** For each large file that equals an earlier one, that one. */
function findOriginals(members: Member[]): Map<Member, Member> {
  const alike = new Map<string, Member[]>();
  for (const member of members.filter(({ size }) => size >= MIN_HARD_LINK_BYTES))
    appendTo(alike, `${member.mode} ${member.size}`, member);
  const originals = new Map<Member, Member>();
  for (const group of [...alike.values()].filter(({ length }) => length > 1)) {
    const firsts = new Map<string, Member>();
    for (const member of group) {
      const hash = createHash('sha256');
      for (const chunk of chunksOf(member)) hash.update(chunk);
      const digest = hash.digest('hex');
      const first = firsts.get(digest);
      if (first) originals.set(member, first);
      else firsts.set(digest, member);
    }
  }
  return originals;
}

function* chunksOf(member: Member): Generator<Uint8Array> {
  const { content, size } = member;
  if (content.bytes) {
    yield content.bytes;
    return;
  }
  const descriptor = openSync(content.file, 'r');
  try {
    for (let left = size; left > 0;) {
      // One byte more shows a file that has grown.
      const chunk = Buffer.allocUnsafe(Math.min(left + 1, CHUNK_BYTES));
      const read = readSync(descriptor, chunk);
      if (read === 0 || read > left) throw changedError(member);
      left -= read;
      yield chunk.subarray(0, read);
    }
  } finally {
    closeSync(descriptor);
  }
}
