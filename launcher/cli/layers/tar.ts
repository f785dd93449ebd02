import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { createTarPacker, type TarHeader, type TarPackController } from 'modern-tar';
import { appendTo } from '../../base/keys.js';
import {
  byName,
  changedError,
  foldersAbove,
  memberOf,
  Mode,
  type Member,
} from '../shipping/member.js';

/** Python's zipfile cannot store a file from before 1980, so this is not the epoch. */
const DATE = new Date('2000-01-01T00:00:00Z');
const PERMISSIONS = 0o777;
const CHUNK_BYTES = 1 << 20;
/** Bazel turns the links of an interpreter or a library into files, which are large and equal. */
const MIN_HARD_LINK_BYTES = 1 << 16;

/**
 * Writes a tar whose bytes depend on the members' names, modes and contents alone. It has an entry
 * for each folder, since a runtime would otherwise choose the folder's mode.
 */
export async function writeTar(
  file: string,
  members: Member[],
  advance: (bytes: number) => void = () => undefined,
): Promise<void> {
  const folders = foldersAbove(members.map(({ name }) => name));
  const sorted = [
    ...[...folders].map((name) => memberOf(name, Mode.folder)),
    ...members.filter(({ name }) => !folders.has(name)),
  ].sort(byName);
  const { readable, controller } = createTarPacker();
  const descriptor = openSync(file, 'w');
  try {
    const adding = addAll(controller, sorted, advance).catch((error) => controller.error(error));
    await drain(readable, descriptor);
    await adding;
  } finally {
    closeSync(descriptor);
  }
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

async function drain(chunks: AsyncIterable<Uint8Array>, descriptor: number): Promise<void> {
  const waiting: Uint8Array[] = [];
  let waitingBytes = 0;
  for await (const chunk of chunks) {
    waiting.push(chunk);
    waitingBytes += chunk.length;
    if (waitingBytes < CHUNK_BYTES) continue;
    writeFileSync(descriptor, waiting.length > 1 ? Buffer.concat(waiting) : chunk);
    waiting.length = waitingBytes = 0;
    // Signal handlers get their turn.
    await setImmediate();
  }
  writeFileSync(descriptor, Buffer.concat(waiting));
}

function headerOf({ name, mode, content, size }: Member, original?: Member): TarHeader {
  const common = { name, mode: mode & PERMISSIONS, mtime: DATE, size: 0 };
  if (mode === Mode.folder) return { ...common, type: 'directory' };
  if (mode === Mode.link) return { ...common, type: 'symlink', linkname: content.toString() };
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

function* chunksOf({ content, size }: Member): Generator<Buffer> {
  if (typeof content !== 'string') {
    yield content;
    return;
  }
  const descriptor = openSync(content, 'r');
  try {
    for (let left = size; left > 0;) {
      // One byte more shows a file that has grown.
      const chunk = Buffer.allocUnsafe(Math.min(left + 1, CHUNK_BYTES));
      const read = readSync(descriptor, chunk);
      if (read === 0 || read > left) throw changedError(content);
      left -= read;
      yield chunk.subarray(0, read);
    }
  } finally {
    closeSync(descriptor);
  }
}
