export interface SharedObject {
  /** For ELF the word size, byte order and CPU, and otherwise MACH_O. A loader takes only its own. */
  machine: string;
  /** Of a Mach-O library, the install name. */
  soname?: string;
  needed: string[];
  rpath: string[];
  runpath?: string[];
  /** Where the names of the symbols are in the file. */
  strings: { offset: number; size: number };
}
