import { closeSync, openSync, readSync } from 'node:fs';
import { errnoOf, RunfilesError } from './errors.js';

const CHUNK_BYTES = 1 << 16;
// Generated from constants.json.
export const MAX_LINE_LENGTH = 65536;

/** Decodes a file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  if (encoding !== 'utf-8') return new TextDecoder(encoding).decode(bytes);
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

/** Whether decoded text shows another encoding: a byte that was replaced, or the zeros of UTF-32. */
export function isGarbled(text: string): boolean {
  return text.includes('\uFFFD') || text.includes('\0');
}

/** Whether `decodeText` replaces no byte. A file may hold U+FFFD on purpose. */
export function decodesWhole(bytes: Uint8Array): boolean {
  try {
    new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/**
 * Calls `visit` with each line that is not blank, holding only one chunk of the file at a time.
 * `visit` returns what is wrong with the line, if anything.
 */
export function readLines(
  file: string,
  code: 'bad-manifest' | 'bad-repo-mapping',
  visit: (line: string) => string | undefined,
): void {
  let number = 0;
  const take = (raw: string): void => {
    number++;
    const line = raw.endsWith('\r') ? raw.slice(0, -1) : raw;
    const problem =
      line.length > MAX_LINE_LENGTH
        ? `the line is longer than ${MAX_LINE_LENGTH} characters`
        : line.trim() && visit(line);
    if (problem) {
      const hint = 'build the target again, so that Bazel rewrites the file';
      throw new RunfilesError(code, `${file}:${number}: ${problem}`, hint);
    }
  };
  let rest = '';
  readChunks(file, (text) => {
    const lines = (rest + text).split('\n');
    rest = lines.pop() ?? '';
    lines.forEach(take);
    if (rest.length > MAX_LINE_LENGTH + 1) take(rest);
  });
  take(rest);
}

function readChunks(file: string, visit: (text: string) => void): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    for (let size; (size = readSync(descriptor, chunk)) > 0;) {
      const bytes = chunk.subarray(0, size);
      decoder ??= new TextDecoder(encodingOf(bytes));
      visit(decoder.decode(bytes, { stream: true }));
    }
  } catch (error) {
    const errno = errnoOf(error);
    if (!errno) throw error;
    const hint = 'check that it is a readable file, or build the target again';
    throw new RunfilesError('unreadable', `cannot read (${errno}): ${file}`, hint);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function encodingOf([first, second]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}
