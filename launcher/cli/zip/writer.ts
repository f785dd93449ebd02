import { writeSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { ZipArchiveEntry, ZipArchiveOutputStream } from 'compress-commons';
// The output of Node's zlib depends on its build and on the CPU; this port's does not.
import { Deflate, deflateRaw } from 'pako';
import { LaunchError } from '../../base/errors.js';
import { CHUNK_BYTES, chunksOf, type DigestedMember } from './member.js';

const [STORED, DEFLATED] = [0, 8];
const LEVEL = 4;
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

  constructor(private readonly descriptor: number) {
    super();
  }

  override write(chunk: Uint8Array | string): boolean {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    for (let done = 0; done < bytes.length;) {
      if (this.#buffered === CHUNK_BYTES) this.#flush();
      const part = bytes.subarray(done, done + CHUNK_BYTES - this.#buffered);
      this.#buffer.set(part, this.#buffered);
      this.#buffered += part.length;
      done += part.length;
    }
    this.offset += bytes.length;
    return true;
  }

  /** Yields the bytes of the member that each step has consumed. */
  *add(member: DigestedMember): Generator<number> {
    const entry = this.#describe(member);
    const start = member.size < 128 ? undefined : sampleOf(member);
    const packed = start && deflateRaw(start, { level: LEVEL });
    const isWorthIt = start && packed && packed.length < start.length * 0.95;
    const isWhole = start?.length === member.size;
    entry.setMethod(isWorthIt ? DEFLATED : STORED);
    this._normalizeEntry(entry);
    this._writeLocalFileHeader(entry);
    const dataOffset = this.offset;
    const deflate = isWorthIt && !isWhole ? new Deflate({ raw: true, level: LEVEL }) : undefined;
    if (deflate) deflate.onData = (bytes): void => void this.write(bytes);
    let crc = 0;
    for (const bytes of isWhole ? [start] : chunksOf(member)) {
      if (bytes.length) crc = crc32(bytes, crc);
      if (deflate) deflate.push(bytes, false);
      else this.write(isWorthIt ? packed : bytes);
      yield bytes.length;
    }
    deflate?.push(new Uint8Array(0), true);
    if (crc !== member.crc) {
      const message = `the file changed while it was being packed: ${String(member.content)}`;
      throw new LaunchError(
        'bad-runfiles',
        message,
        'wait for the build to finish, and pack again',
      );
    }
    entry.setCompressedSize(this.offset - dataOffset);
    this._afterAppend(entry);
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

  #describe({ name, mode, size, crc, isCopy }: DigestedMember): ZipArchiveEntry {
    const entry = new ZipArchiveEntry();
    // Not setName(), which rewrites backslashes.
    entry.name = name;
    entry.time = FIRST_OF_1980;
    entry.getGeneralPurposeBit().useUTF8ForNames(true);
    entry.setUnixMode(mode);
    entry.setSize(size);
    entry.setCompressedSize(size);
    entry.setCrc(crc);
    if (isCopy) entry.setComment('copy');
    if (size > MAX_32_BITS) entry.setExtra(EMPTY_ZIP64_FIELD);
    if (this.#count++ === 0) entry.setComment(' '.repeat(ZIP64_END_BYTES - 46 - name.length));
    if (name === '__main__.py') entry.setExtra(secondLocalHeader(30 + name.length));
    return entry;
  }

  #flush(): void {
    for (let done = 0; done < this.#buffered;) {
      done += writeSync(this.descriptor, this.#buffer, done, this.#buffered - done);
    }
    this.#buffered = 0;
  }
}

function sampleOf(member: DigestedMember): Buffer | undefined {
  const [first] = chunksOf(member);
  return first?.length === member.size ? first : first?.subarray(0, 1 << 16);
}

/** An extra field that ends in a local header with no name, so that both lead to the same data. */
function secondLocalHeader(fieldOffset: number): Buffer {
  const field = Buffer.alloc(ZIP64_END_BYTES + 30 - fieldOffset);
  field.write('pl');
  field.writeUInt16LE(field.length - 4, 2);
  field.write('PK\x03\x04', ZIP64_END_BYTES - fieldOffset);
  return field;
}
