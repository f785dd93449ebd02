import { readSync, writeFileSync } from 'node:fs';
import type { ZipEntry } from './entries.js';
import {
  dataDescriptor,
  DIRECTORY_ENTRY_BYTES,
  directoryEntry,
  endRecords,
  EXTRA_HEADER_BYTES,
  extraField,
  LOCAL_HEADER_BYTES,
  localHeader,
  MAX_32_BITS,
  Signature,
  ZIP64_END_BYTES,
  type Described,
} from './records.js';

const CHUNK_BYTES = 1 << 20;
const OWN_EXTRA_ID = Buffer.from('pl').readUInt16LE();

export class ZipWriter {
  /** How many bytes it has been given. */
  offset = 0;
  readonly #buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  #buffered = 0;
  readonly #entries: Described[] = [];
  #dataOffset = 0;

  constructor(private readonly descriptor: number) {}

  write(bytes: Uint8Array): void {
    if (bytes.length > CHUNK_BYTES - this.#buffered) this.#flush();
    if (bytes.length > CHUNK_BYTES) {
      writeFileSync(this.descriptor, bytes);
    } else {
      this.#buffer.set(bytes, this.#buffered);
      this.#buffered += bytes.length;
    }
    this.offset += bytes.length;
  }

  /** Writes a stretch of another file. */
  copy(source: number, offset: number, length: number): void {
    for (let done = 0; done < length;) {
      if (this.#buffered === CHUNK_BYTES) this.#flush();
      const wanted = Math.min(length - done, CHUNK_BYTES - this.#buffered);
      const read = readSync(source, this.#buffer, this.#buffered, wanted, offset + done);
      if (!read) throw new Error('a file of deflated entries is cut short');
      this.#buffered += read;
      done += read;
    }
    this.offset += length;
  }

  /** What is written from here to endEntry() is the member's data. */
  beginEntry({ name, mode, size, digest, isCopy }: ZipEntry, isDeflated: boolean): void {
    const crc = digest.crcs.at(-1) ?? 0;
    const entry: Described = {
      name,
      mode,
      crc,
      size,
      packedSize: size,
      isDeflated,
      offset: this.offset,
    };
    if (isCopy) entry.comment = 'copy';
    // Before 3.13, Python's zipimport overlooks the Zip64 end records, and so reads everything that
    // many bytes too late. These two let it find `__main__.py` all the same.
    if (!this.#entries.length) entry.comment = paddingOfFirstEntry(name);
    if (name === '__main__.py') entry.extra = secondLocalHeader(name);
    this.#entries.push(entry);
    this.write(localHeader(entry));
    this.#dataOffset = this.offset;
  }

  endEntry(): void {
    const entry = this.#entries.at(-1) as Described;
    entry.packedSize = this.offset - this.#dataOffset;
    this.write(dataDescriptor(entry));
  }

  /** @returns Whether `python3 FILE` works before Python 3.13. */
  close(): boolean {
    const directoryOffset = this.offset;
    for (const entry of this.#entries) this.write(directoryEntry(entry));
    this.write(endRecords(this.#entries.length, directoryOffset, this.offset - directoryOffset));
    this.#flush();
    return directoryOffset <= MAX_32_BITS;
  }

  #flush(): void {
    writeFileSync(this.descriptor, this.#buffer.subarray(0, this.#buffered));
    this.#buffered = 0;
  }
}

/** With it, a reader that starts too late skips just this entry of the directory. */
function paddingOfFirstEntry(name: string): string {
  return ' '.repeat(ZIP64_END_BYTES - DIRECTORY_ENTRY_BYTES - name.length);
}

/**
 * An extra field that ends in a local header with no name, just where such a reader looks for one.
 */
function secondLocalHeader(name: string): Buffer {
  const gap = ZIP64_END_BYTES - LOCAL_HEADER_BYTES - name.length - EXTRA_HEADER_BYTES;
  const data = Buffer.alloc(gap + LOCAL_HEADER_BYTES);
  data.writeUInt32LE(Signature.localHeader, gap);
  return extraField(OWN_EXTRA_ID, data);
}
