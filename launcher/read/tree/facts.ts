import type { SharedObject } from '../native/elf.js';

/** What one build action learnt of a wheel, or of a target's shared libraries, for all binaries. */
export interface Facts {
  label: string;
  files: Record<string, FileFacts>;
  /** Keys that the build knows as one file, and that are folders. */
  folders: string[];
  /** The modules in those folders that were not read. */
  names?: string[];
}

export interface FileFacts {
  /** Only for a file that was read. */
  size?: number;
  /** A file that was not read has none unless its wheel's RECORD gives one. */
  digest?: string;
  /** Only for the few files that the planner reads, in Latin-1 so that every byte survives. */
  content?: string;
  object?: SharedObject;
  isModule?: boolean;
}
