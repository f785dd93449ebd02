// The records of a zip file, with the fields and in the order of PKWARE's APPNOTE, section 4.3.
// A library cannot take data that is deflated already, nor keep `python3 FILE` working with Zip64.

export const LOCAL_HEADER_BYTES = 30;
export const DIRECTORY_ENTRY_BYTES = 46;
export const EXTRA_HEADER_BYTES = 4;
/** The Zip64 end record and its locator. */
export const ZIP64_END_BYTES = 76;
const MAX_16_BITS = 0xffff;
export const MAX_32_BITS = 0xffff_ffff;

export const Signature = {
  localHeader: 0x04034b50,
  dataDescriptor: 0x08074b50,
  directoryEntry: 0x02014b50,
  zip64End: 0x06064b50,
  zip64Locator: 0x07064b50,
  end: 0x06054b50,
} as const;

const Version = { plain: 10, deflate: 20, zip64: 45 } as const;
const Flag = { dataDescriptor: 1 << 3, utf8: 1 << 11 } as const;
const Method = { stored: 0, deflated: 8 } as const;
const DosAttribute = { directory: 0x10, file: 0x20 } as const;
const MADE_ON_UNIX = (3 << 8) | Version.zip64;
const FIRST_OF_1980 = 0x0021_0000;
const ZIP64_EXTRA_ID = 1;
const FIRST_DISK = 0;
const NOTHING = Buffer.alloc(0);

export interface Described {
  name: string;
  mode: number;
  crc: number;
  size: number;
  /** Until the entry's data is written, this is its plain size. */
  packedSize: number;
  isDeflated: boolean;
  /** Of the local header. */
  offset: number;
  extra?: Buffer;
  comment?: string;
}

type Field = [bytes: 2 | 4 | 8, value: number];

const u16 = (value: number): Field => [2, value];
const u32 = (value: number): Field => [4, value];
const u64 = (value: number): Field => [8, value];

export function localHeader(entry: Described): Buffer {
  const name = Buffer.from(entry.name);
  const extra = isLarge(entry) ? zip64Extra(0, 0) : (entry.extra ?? NOTHING);
  const sums = hasDescriptor(entry) ? [0, 0, 0] : [entry.crc, entry.packedSize, entry.size];
  const fields = encode(
    u32(Signature.localHeader),
    ...commonFields(entry, isLarge(entry)),
    ...sums.map(u32),
    u16(name.length),
    u16(extra.length),
  );
  return Buffer.concat([fields, name, extra]);
}

/** Follows the data, and is empty where the local header had the sizes. */
export function dataDescriptor(entry: Described): Buffer {
  if (!hasDescriptor(entry)) return NOTHING;
  const sizes = [entry.packedSize, entry.size].map(isLarge(entry) ? u64 : u32);
  return encode(u32(Signature.dataDescriptor), u32(entry.crc), ...sizes);
}

export function directoryEntry(entry: Described): Buffer {
  const { size, packedSize, offset } = entry;
  const isZip64 = isLarge(entry) || offset > MAX_32_BITS;
  const unlessInExtra = (value: number): Field => u32(isZip64 ? MAX_32_BITS : value);
  const [name, comment] = [Buffer.from(entry.name), Buffer.from(entry.comment ?? '')];
  const extra = isZip64 ? zip64Extra(size, packedSize, offset) : (entry.extra ?? NOTHING);
  const internalAttributes = 0;
  const fields = encode(
    u32(Signature.directoryEntry),
    u16(MADE_ON_UNIX),
    ...commonFields(entry, isZip64),
    u32(entry.crc),
    unlessInExtra(packedSize),
    unlessInExtra(size),
    ...[name.length, extra.length, comment.length, FIRST_DISK, internalAttributes].map(u16),
    u16(entry.name.endsWith('/') ? DosAttribute.directory : DosAttribute.file),
    u16(entry.mode),
    unlessInExtra(offset),
  );
  return Buffer.concat([fields, name, extra, comment]);
}

/** The plain end record keeps the directory's place where that fits, for readers with no Zip64. */
export function endRecords(count: number, offset: number, size: number): Buffer {
  const isFar = offset > MAX_32_BITS;
  const isZip64 = isFar || count > MAX_16_BITS;
  const commentLength = 0;
  const end = encode(
    u32(Signature.end),
    ...[FIRST_DISK, FIRST_DISK].map(u16),
    ...(isZip64 ? [MAX_16_BITS, MAX_16_BITS] : [count, count]).map(u16),
    ...(isFar ? [MAX_32_BITS, MAX_32_BITS] : [size, offset]).map(u32),
    u16(commentLength),
  );
  return isZip64 ? Buffer.concat([zip64EndRecords(count, offset, size), end]) : end;
}

export function extraField(id: number, data: Buffer): Buffer {
  return Buffer.concat([encode(u16(id), u16(data.length)), data]);
}

function zip64EndRecords(count: number, offset: number, size: number): Buffer {
  const body = encode(
    ...[Version.zip64, Version.zip64].map(u16),
    ...[FIRST_DISK, FIRST_DISK].map(u32),
    ...[count, count, size, offset].map(u64),
  );
  const diskCount = 1;
  const locator = encode(
    u32(Signature.zip64Locator),
    u32(FIRST_DISK),
    u64(offset + size),
    u32(diskCount),
  );
  return Buffer.concat([encode(u32(Signature.zip64End), u64(body.length)), body, locator]);
}

function commonFields(entry: Described, isZip64: boolean): Field[] {
  return [
    u16(isZip64 ? Version.zip64 : entry.isDeflated ? Version.deflate : Version.plain),
    u16(Flag.utf8 | (hasDescriptor(entry) ? Flag.dataDescriptor : 0)),
    u16(entry.isDeflated ? Method.deflated : Method.stored),
    u32(FIRST_OF_1980),
  ];
}

function zip64Extra(...values: number[]): Buffer {
  return extraField(ZIP64_EXTRA_ID, encode(...values.map(u64)));
}

function isLarge({ size, packedSize }: Described): boolean {
  return Math.max(size, packedSize) > MAX_32_BITS;
}

function hasDescriptor(entry: Described): boolean {
  return entry.isDeflated || isLarge(entry);
}

function encode(...fields: Field[]): Buffer {
  const record = Buffer.allocUnsafe(fields.reduce((sum, [bytes]) => sum + bytes, 0));
  let at = 0;
  for (const [bytes, value] of fields)
    at =
      bytes === 8
        ? record.writeBigUInt64LE(BigInt(value), at)
        : record.writeUIntLE(value, at, bytes);
  return record;
}
