import { LaunchError } from '../base/errors.js';

export const Mode = {
  file: 0o100644,
  executable: 0o100755,
  /** An `__init__.py` that Bazel made up; every other file is writable. */
  madeUp: 0o100444,
  link: 0o120777,
  folder: 0o040755,
} as const;

/** An entry of an archive. The name of a folder ends with a slash. */
export interface Member {
  name: string;
  mode: number;
  /** The bytes, or the file that holds them. A link's are its target. */
  content: Buffer | string;
  size: number;
}

export function memberOf(name: string, mode: number, content: Buffer | string = ''): Member {
  const bytes = Buffer.from(content);
  return { name, mode, content: bytes, size: bytes.length };
}

export function sizeOf(members: Member[]): number {
  return members.reduce((sum, { size }) => sum + size, 0);
}

export function byName(one: { name: string }, other: { name: string }): number {
  return one.name < other.name ? -1 : Number(one.name > other.name);
}

/** Each with a slash at its end. */
export function foldersAbove(names: string[]): Set<string> {
  const parentOf = (name: string): string =>
    name.slice(0, name.lastIndexOf('/', name.length - 2) + 1);
  const folders = new Set<string>();
  for (const name of names)
    for (let above = parentOf(name); above && !folders.has(above); above = parentOf(above))
      folders.add(above);
  return folders;
}

export function changedError(path: string): LaunchError {
  const message = `the file changed while it was being packed: ${path}`;
  return new LaunchError('bad-runfiles', message, 'wait for the build to finish, and pack again');
}
