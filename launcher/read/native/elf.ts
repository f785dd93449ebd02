import type { ByteSource } from '../../base/files.js';
import type { SharedObject } from './shared-object.js';

interface Format {
  little: boolean;
  /** The bytes in an address. */
  word: number;
}

interface Segment {
  type: number;
  offset: number;
  address: number;
  size: number;
}

const [ET_DYN, PT_LOAD, PT_DYNAMIC] = [3, 1, 2];
const [DT_NEEDED, DT_STRTAB, DT_STRSZ, DT_SONAME, DT_RPATH, DT_RUNPATH] = [1, 5, 10, 14, 15, 29];
const MAX_DYNAMIC_BYTES = 1 << 16;
const MAX_STRING_BYTES = 1 << 20;
const WINDOW_BYTES = 2048;

export function elfMachineOf(header: Buffer): string | undefined {
  if (header.length < 52 || header.readUInt32BE(0) !== 0x7f454c46) return undefined;
  return `${header[4]}-${header[5]}-${header.toString('hex', 18, 20)}`;
}

/** @param header The first bytes of the file. */
export function readElf(source: ByteSource, header: Buffer): SharedObject | undefined {
  const machine = elfMachineOf(header);
  if (!machine || header.length < 64 || !/^[12]-[12]-/.test(machine)) return undefined;
  const format = { little: header[5] === 1, word: header[4] === 2 ? 8 : 4 };
  const segments = readSegments(source, header, format);
  const dynamic = segments.find(({ type }) => type === PT_DYNAMIC);
  if (!dynamic || segments.some(({ offset, size }) => offset + size > source.size))
    return undefined;

  const { needed, tags } = readDynamic(source, dynamic, format);
  const address = tags.get(DT_STRTAB) ?? -1;
  const holder = segments.find(
    (each) =>
      each.type === PT_LOAD && address >= each.address && address < each.address + each.size,
  );
  if (!holder) return undefined;
  const strings = {
    offset: holder.offset + address - holder.address,
    size: tags.get(DT_STRSZ) ?? 0,
  };
  const stringAt = stringReader(source, strings.offset);
  const names = needed.map(stringAt);
  if (!names.every((name) => name !== undefined)) return undefined;
  const runpath = stringAt(tags.get(DT_RUNPATH))?.split(':');
  // The loader ignores DT_RPATH where there is a DT_RUNPATH.
  const rpath = (runpath ? undefined : stringAt(tags.get(DT_RPATH)))?.split(':') ?? [];
  return { machine, soname: stringAt(tags.get(DT_SONAME)), needed: names, rpath, runpath, strings };
}

function readSegments(source: ByteSource, header: Buffer, format: Format): Segment[] {
  const { word } = format;
  const inHeader = integersOf(header, format);
  const [start, step] = [inHeader(24 + word), inHeader(30 + 3 * word, 2)];
  const length = step * inHeader(32 + 3 * word, 2);
  if (inHeader(16, 2) !== ET_DYN || step !== 8 + 6 * word || start + length > source.size)
    return [];
  const table =
    start + length <= header.length ? header.subarray(start) : source.read(start, length);
  const integer = integersOf(table, format);
  const segments: Segment[] = [];
  for (let at = 0; at < length; at += step) {
    const type = integer(at, 4);
    if (type !== PT_LOAD && type !== PT_DYNAMIC) continue;
    const [offset, address] = [integer(at + word), integer(at + 2 * word)];
    segments.push({ type, offset, address, size: integer(at + 4 * word) });
  }
  return segments;
}

function readDynamic(
  source: ByteSource,
  { offset, size }: Segment,
  format: Format,
): { needed: number[]; tags: Map<number, number> } {
  const { word } = format;
  const entries = source.read(offset, Math.min(size, MAX_DYNAMIC_BYTES));
  const integer = integersOf(entries, format);
  const needed: number[] = [];
  const tags = new Map<number, number>();
  for (let at = 0, tag; at + 2 * word <= entries.length && (tag = integer(at)); at += 2 * word) {
    if (tag === DT_NEEDED) needed.push(integer(at + word));
    else if (tag <= DT_RUNPATH) tags.set(tag, integer(at + word));
  }
  return { needed, tags };
}

// A DataView, because Buffer's own readers check their arguments in slow JavaScript.
function integersOf(
  bytes: Buffer,
  { little, word }: Format,
): (at: number, width?: number) => number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [low, high] = little ? [0, 4] : [4, 0];
  return (at, width = word) => {
    if (width < 8) return width === 2 ? view.getUint16(at, little) : view.getUint32(at, little);
    return view.getUint32(at + high, little) * 2 ** 32 + view.getUint32(at + low, little);
  };
}

/** The strings that matter lie close together, so one read usually serves them all. */
function stringReader(source: ByteSource, table: number): (index?: number) => string | undefined {
  let window = { at: 0, bytes: Buffer.alloc(0) as Buffer };
  let budget = MAX_STRING_BYTES;
  return (index) => {
    if (index === undefined || table + index >= source.size) return undefined;
    const at = table + index;
    for (let length = WINDOW_BYTES; ; length *= 4) {
      const end = at >= window.at ? window.bytes.indexOf(0, at - window.at) : -1;
      if (end >= 0) {
        budget -= end - (at - window.at);
        return budget < 0 ? undefined : window.bytes.toString('utf8', at - window.at, end);
      }
      if (length > budget) return undefined;
      window = { at, bytes: source.read(at, length) };
    }
  };
}
