import type { ByteSource } from '../tree/tree.js';

export interface SharedObject {
  /** Word size, byte order and CPU. The loader passes over a library for another. */
  machine: string;
  soname?: string;
  needed: string[];
  rpath: string[];
  runpath?: string[];
  /** Where the names of the dynamic symbols are in the file. */
  strings: { offset: number; size: number };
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
const MAX_SEARCHED_BYTES = 32 << 20;
const WINDOW_BYTES = 2048;

export function machineOf(header: Buffer): string | undefined {
  if (header.length < 52 || header.readUInt32BE(0) !== 0x7f454c46) return undefined;
  return `${header[4]}-${header[5]}-${header.toString('hex', 18, 20)}`;
}

/** Reads the headers only. Gives undefined for anything that the loader could not load. */
export function readSharedObject({ size, read }: ByteSource): SharedObject | undefined {
  const header = read(0, WINDOW_BYTES);
  const machine = machineOf(header);
  if (!machine || header.length < 64 || !/^[12]-[12]-/.test(machine)) return undefined;
  const word = header[4] === 2 ? 8 : 4;
  const integer = (bytes: Buffer, at: number, width = word): number =>
    readInteger(bytes, at, width, header[5] === 1);
  const entrySize = integer(header, 30 + 3 * word, 2);
  if (integer(header, 16, 2) !== ET_DYN || entrySize !== 8 + 6 * word) return undefined;

  const tableAt = integer(header, 24 + word);
  const tableSize = entrySize * integer(header, 32 + 3 * word, 2);
  if (tableAt + tableSize > size) return undefined;
  const table =
    tableAt + tableSize <= header.length ? header.subarray(tableAt) : read(tableAt, tableSize);
  const segments: Segment[] = [];
  for (let at = 0; at < tableSize; at += entrySize) {
    const type = integer(table, at, 4);
    if (type !== PT_LOAD && type !== PT_DYNAMIC) continue;
    const [offset, address] = [integer(table, at + word), integer(table, at + 2 * word)];
    segments.push({ type, offset, address, size: integer(table, at + 4 * word) });
  }
  const dynamic = segments.find(({ type }) => type === PT_DYNAMIC);
  if (!dynamic || segments.some((each) => each.offset + each.size > size)) return undefined;

  const entries = read(dynamic.offset, Math.min(dynamic.size, MAX_DYNAMIC_BYTES));
  const needed: number[] = [];
  const tags = new Map<number, number>();
  for (
    let at = 0, tag;
    at + 2 * word <= entries.length && (tag = integer(entries, at));
    at += 2 * word
  ) {
    if (tag === DT_NEEDED) needed.push(integer(entries, at + word));
    else if (tag <= DT_RUNPATH) tags.set(tag, integer(entries, at + word));
  }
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
  const stringAt = stringReader({ size, read }, strings.offset);
  const optional = (tag: number): string | undefined => stringAt(tags.get(tag));
  const names = needed.map(stringAt);
  if (!names.every((name) => name !== undefined)) return undefined;
  const runpath = optional(DT_RUNPATH)?.split(':');
  // The loader ignores DT_RPATH where there is a DT_RUNPATH.
  const rpath = (runpath ? undefined : optional(DT_RPATH))?.split(':') ?? [];
  return { machine, soname: optional(DT_SONAME), needed: names, rpath, runpath, strings };
}

/** Whether the dynamic symbols include this name, defined or not. */
export function mentionsSymbol(
  { read }: ByteSource,
  { strings }: SharedObject,
  name: string,
): boolean {
  const step = 1 << 18;
  const end = strings.offset + Math.min(strings.size, MAX_SEARCHED_BYTES);
  for (let at = strings.offset; at < end; at += step) {
    if (read(at, Math.min(step + 1024, end - at)).includes(`${name}\0`)) return true;
  }
  return false;
}

function readInteger(bytes: Buffer, at: number, width: number, little: boolean): number {
  if (width < 8) return little ? bytes.readUIntLE(at, width) : bytes.readUIntBE(at, width);
  const [first, second] = [
    readInteger(bytes, at, 4, little),
    readInteger(bytes, at + 4, 4, little),
  ];
  return little ? second * 2 ** 32 + first : first * 2 ** 32 + second;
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
