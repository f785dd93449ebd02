// The load commands of a macOS library, as <mach-o/loader.h> and <mach-o/fat.h> lay them out.
import type { ByteSource } from '../../base/files.js';
import type { SharedObject } from './shared-object.js';

/** A file may hold code for several CPUs, and a Mac may run either, so the CPU is not told. */
export const MACH_O = 'mach-o';

const [MH_MAGIC_64, FAT_MAGIC] = [0xfeedfacf, 0xcafebabe];
const [MH_DYLIB, MH_BUNDLE] = [6, 8];
const CPU_TYPE_ARM64 = 0x0100000c;
const [LC_SYMTAB, LC_ID_DYLIB, LC_RPATH] = [0x2, 0xd, 0x8000001c];
/** LC_LOAD_DYLIB, LC_REEXPORT_DYLIB and LC_LOAD_UPWARD_DYLIB. A weak library may be absent. */
const LC_NEEDED = [0xc, 0x8000001f, 0x80000023];

const HEADER = { filetype: 12, sizeofcmds: 20, bytes: 32 };
const FAT_HEADER = { count: 4, bytes: 8 };
const FAT_ARCH = { cputype: 0, offset: 8, size: 12, bytes: 20 };
const COMMAND = { cmdsize: 4, name: 8, stroff: 16, strsize: 20, minBytes: 8 };
/** A Java class has the same magic number, and then a version that is higher than this. */
const MAX_ARCHITECTURES = 16;
const MAX_COMMAND_BYTES = 1 << 20;

interface Slice {
  offset: number;
  size: number;
}

export function isMachO(start: Buffer): boolean {
  return start.length >= HEADER.bytes && (start.readUInt32LE(0) === MH_MAGIC_64 || isFat(start));
}

/** @param start The first bytes of a file for which `isMachO` holds. */
export function readMachO(source: ByteSource, start: Buffer): SharedObject | undefined {
  const slice = isFat(start) ? chooseSlice(start) : { offset: 0, size: source.size };
  if (!slice || slice.size < HEADER.bytes || slice.offset + slice.size > source.size)
    return undefined;
  const header = source.read(slice.offset, HEADER.bytes);
  const length = header.readUInt32LE(HEADER.sizeofcmds);
  const isLoadable =
    header.readUInt32LE(0) === MH_MAGIC_64 &&
    [MH_DYLIB, MH_BUNDLE].includes(header.readUInt32LE(HEADER.filetype)) &&
    length <= Math.min(MAX_COMMAND_BYTES, slice.size - HEADER.bytes);
  const commands = isLoadable && splitCommands(source.read(slice.offset + HEADER.bytes, length));
  if (!commands) return undefined;
  const ofType = (...types: number[]): Buffer[] =>
    commands.filter((command) => types.includes(command.readUInt32LE(0)));
  const [symbols] = ofType(LC_SYMTAB);
  const [offset, size] = [fieldOf(symbols, COMMAND.stroff), fieldOf(symbols, COMMAND.strsize)];
  if (offset + size > slice.size) return undefined;
  return {
    machine: MACH_O,
    soname: ofType(LC_ID_DYLIB).map(nameIn)[0],
    needed: ofType(...LC_NEEDED).map(nameIn),
    rpath: ofType(LC_RPATH).map(nameIn),
    strings: { offset: slice.offset + offset, size },
  };
}

function isFat(start: Buffer): boolean {
  return (
    start.readUInt32BE(0) === FAT_MAGIC && start.readUInt32BE(FAT_HEADER.count) <= MAX_ARCHITECTURES
  );
}

/** Takes the code for Apple's own CPUs, or else the last, since 32-bit code comes first. */
function chooseSlice(start: Buffer): Slice | undefined {
  const count = start.readUInt32BE(FAT_HEADER.count);
  if (start.length < FAT_HEADER.bytes + count * FAT_ARCH.bytes) return undefined;
  const slices = Array.from({ length: count }, (_, index) => {
    const entry = start.subarray(FAT_HEADER.bytes + index * FAT_ARCH.bytes);
    return {
      cpu: entry.readUInt32BE(FAT_ARCH.cputype),
      offset: entry.readUInt32BE(FAT_ARCH.offset),
      size: entry.readUInt32BE(FAT_ARCH.size),
    };
  });
  return slices.find(({ cpu }) => cpu === CPU_TYPE_ARM64) ?? slices.at(-1);
}

function splitCommands(bytes: Buffer): Buffer[] | undefined {
  const commands: Buffer[] = [];
  for (let rest = bytes; rest.length;) {
    const size = fieldOf(rest, COMMAND.cmdsize);
    if (size < COMMAND.minBytes || size > rest.length) return undefined;
    commands.push(rest.subarray(0, size));
    rest = rest.subarray(size);
  }
  return commands;
}

function fieldOf(command: Buffer | undefined, at: number): number {
  return command && at + Uint32Array.BYTES_PER_ELEMENT <= command.length
    ? command.readUInt32LE(at)
    : 0;
}

function nameIn(command: Buffer): string {
  return command.toString('utf8', fieldOf(command, COMMAND.name)).split('\0', 1)[0] ?? '';
}
