import type { ByteSource } from '../../base/files.js';
import { elfMachineOf, readElf } from './elf.js';
import { isMachO, MACH_O, readMachO } from './mach-o.js';
import type { SharedObject } from './shared-object.js';

const HEADER_BYTES = 2048;
const MAX_SEARCHED_BYTES = 32 << 20;

export function machineOf(header: Buffer): string | undefined {
  return isMachO(header) ? MACH_O : elfMachineOf(header);
}

/** Reads the headers only. Gives undefined for anything that no loader could load. */
export function readSharedObject(source: ByteSource): SharedObject | undefined {
  const header = source.read(0, HEADER_BYTES);
  return isMachO(header) ? readMachO(source, header) : readElf(source, header);
}

/** Whether the symbols include this name, defined or not. */
export function mentionsSymbol(
  { read }: ByteSource,
  { strings }: Pick<SharedObject, 'strings'>,
  name: string,
): boolean {
  const step = 1 << 18;
  const end = strings.offset + Math.min(strings.size, MAX_SEARCHED_BYTES);
  for (let at = strings.offset; at < end; at += step) {
    if (read(at, Math.min(step + 1024, end - at)).includes(`${name}\0`)) return true;
  }
  return false;
}
