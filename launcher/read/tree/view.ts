import type { SharedObject } from '../native/shared-object.js';

export type Kind = 'directory' | 'file' | 'symlink';
export type Listing = ReadonlyMap<string, Kind>;

/** What kinds of files lie anywhere beneath a directory. */
export interface Contents {
  /** Python modules or shared libraries. */
  hasCode: boolean;
  /** HTML, JavaScript or CSS. */
  hasWebFiles: boolean;
}

/** All that the planner may ask about the runfiles, which are on disk or only named by a build. */
export interface TreeView {
  /** False for a copy of a tree, where Bazel's implicit files look like any other empty file. */
  readonly keepsSymlinks: boolean;

  /** For messages. */
  pathOf(runfilesPath: string): string;
  /** The repository that supplies a runfiles path, or its target where that is known. */
  ownerOf(runfilesPath: string): string;

  /** Sorted by name and without `__pycache__`; empty for anything but a directory. */
  list(runfilesPath: string): Listing;
  /** Does not follow a symlink. */
  kindOf(runfilesPath: string): Kind | undefined;
  isDirectory(runfilesPath: string): boolean;
  /** Equal for two ways to one directory. */
  identityOf(runfilesPath: string): string;
  /** The files beneath a wheel's directory that are named like shared libraries. */
  librariesBeneath(directory: string): string[];
  contentsOf(directory: string): Contents;
  countFilesBeneath(directory: string): number;

  isImplicitInit(runfilesPath: string): boolean;
  /** The `__init__.py` files that are implicit, or may be, in a directory and beneath it. */
  implicitInitsBeneath(directory: string): string[];

  /** Undefined for a file that is known only by name. Such a file has no content either. */
  sizeOf(runfilesPath: string): number | undefined;
  readText(runfilesPath: string): string | undefined;
  /** The same, for a file whose change need not be noticed. */
  peekText(runfilesPath: string): string | undefined;
  /** The whole file, if its first bytes match. */
  readIfStartsWith(runfilesPath: string, start: RegExp): Buffer | undefined;
  haveSameBytes(first: string, second: string): boolean;
  sharedObject(runfilesPath: string): SharedObject | undefined;
  /** Whether a shared object has the function by which Python imports `module`. */
  isModule(runfilesPath: string, module: string): boolean;
}
