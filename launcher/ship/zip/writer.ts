import { readSync, writeFileSync, writeSync } from 'node:fs';
import { ZipArchiveEntry, ZipArchiveOutputStream } from 'compress-commons';
import type { ZipEntry } from './entries.js';

const CHUNK_BYTES = 1 << 20;
const [STORED, DEFLATED] = [0, 8];
const FIRST_OF_1980 = 0x0021_0000;
const MAX_32_BITS = 0xffff_ffff;
const EMPTY_ZIP64_FIELD = Buffer.from([1, 0, 16, 0, ...Array<number>(16).fill(0)]);

/**
 * Before 3.13, Python's zipimport overlooks the Zip64 end records, and so reads everything this
 * many bytes too late. It still finds `__main__.py` if the first directory entry is just this long
 * and a second local header stands this far behind the real one.
 */
const ZIP64_END_BYTES = 76;

/** Writes straight to a file, since the library's stream would buffer the whole directory. */
export class ZipWriter extends ZipArchiveOutputStream {
  readonly #buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  #buffered = 0;
  #count = 0;
  #open?: { entry: ZipArchiveEntry; dataOffset: number };

  constructor(private readonly descriptor: number) {
    super();
  }

  override write(chunk: Uint8Array | string): boolean {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    if (bytes.length > CHUNK_BYTES - this.#buffered) this.#flush();
    if (bytes.length > CHUNK_BYTES) {
      writeFileSync(this.descriptor, bytes);
    } else {
      this.#buffer.set(bytes, this.#buffered);
      this.#buffered += bytes.length;
    }
    this.offset += bytes.length;
    return true;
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
  beginEntry(member: ZipEntry, isDeflated: boolean): void {
    const entry = this.#describe(member);
    entry.setMethod(isDeflated ? DEFLATED : STORED);
    this._normalizeEntry(entry);
    this._writeLocalFileHeader(entry);
    this.#open = { entry, dataOffset: this.offset };
  }

  endEntry(): void {
    if (!this.#open) return;
    this.#open.entry.setCompressedSize(this.offset - this.#open.dataOffset);
    this._afterAppend(this.#open.entry);
    this.#open = undefined;
  }

  /** @returns Whether `python3 FILE` works before Python 3.13. */
  close(): boolean {
    this.finish();
    this.#flush();
    const { centralLength, centralOffset } = this._archive;
    if (centralOffset > MAX_32_BITS) return false;
    // The library blanks both fields as soon as the count alone needs Zip64.
    const fields = Buffer.alloc(8);
    fields.writeUInt32LE(centralLength, 0);
    fields.writeUInt32LE(centralOffset, 4);
    writeSync(this.descriptor, fields, 0, 8, this.offset - 10);
    return true;
  }

  #describe({ name, mode, size, digest, isCopy }: ZipEntry): ZipArchiveEntry {
    const entry = new ZipArchiveEntry();
    // Not setName(), which rewrites backslashes.
    entry.name = name;
    entry.time = FIRST_OF_1980;
    entry.getGeneralPurposeBit().useUTF8ForNames(true);
    entry.setUnixMode(mode);
    entry.setSize(size);
    entry.setCompressedSize(size);
    entry.setCrc(digest.crcs.at(-1) ?? 0);
    if (isCopy) entry.setComment('copy');
    if (size > MAX_32_BITS) entry.setExtra(EMPTY_ZIP64_FIELD);
    if (this.#count++ === 0) entry.setComment(' '.repeat(ZIP64_END_BYTES - 46 - name.length));
    if (name === '__main__.py') entry.setExtra(secondLocalHeader(30 + name.length));
    return entry;
  }

  #flush(): void {
    writeFileSync(this.descriptor, this.#buffer.subarray(0, this.#buffered));
    this.#buffered = 0;
  }
}

/** An extra field that ends in a local header with no name, so that both lead to the same data. */
function secondLocalHeader(fieldOffset: number): Buffer {
  const field = Buffer.alloc(ZIP64_END_BYTES + 30 - fieldOffset);
  field.write('pl');
  field.writeUInt16LE(field.length - 4, 2);
  field.write('PK\x03\x04', ZIP64_END_BYTES - fieldOffset);
  return field;
}
