import { LaunchError } from '../base/errors.js';

export const Mode = {
  file: 0o100644,
  executable: 0o100755,
  /** An implicit `__init__.py`; every other file is writable. */
  implicitInit: 0o100444,
  symlink: 0o120777,
  directory: 0o040755,
} as const;

export type Content = { file: string; bytes?: undefined } | { bytes: Uint8Array; file?: undefined };

/** An entry of an archive. The name of a directory ends with a slash. */
export interface Member {
  name: string;
  mode: number;
  /** A symlink's bytes are its target. */
  content: Content;
  size: number;
}

export function memberOf(name: string, mode: number, text: Buffer | string = ''): Member {
  const bytes = Buffer.from(text);
  return { name, mode, content: { bytes }, size: bytes.length };
}

/** For a member whose bytes are at hand, such as a symlink. */
export function textOf({ content }: Member): string {
  return Buffer.from(content.bytes ?? []).toString();
}

export function sizeOf(members: Member[]): number {
  return members.reduce((sum, { size }) => sum + size, 0);
}

export function byName(one: { name: string }, other: { name: string }): number {
  return one.name < other.name ? -1 : Number(one.name > other.name);
}

/** Each with a slash at its end. */
export function directoriesAbove(names: string[]): Set<string> {
  const parentOf = (name: string): string =>
    name.slice(0, name.lastIndexOf('/', name.length - 2) + 1);
  const directories = new Set<string>();
  for (const name of names)
    for (let above = parentOf(name); above && !directories.has(above); above = parentOf(above))
      directories.add(above);
  return directories;
}

export function changedError({ name, content }: Member): LaunchError {
  const message = `the file changed while it was being packed: ${content.file ?? name}`;
  return new LaunchError('bad-runfiles', message, 'wait for the build to finish, and pack again');
}
