import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';

export type Item =
  | { kind: 'folder'; isInner?: boolean }
  | { kind: 'link'; target: string }
  | { kind: 'file'; content: string | Buffer; executable?: boolean };

/** Relative paths with what belongs there. A folder comes before its contents. */
export type Items = Iterable<[path: string, item: Item]>;

export const FOLDER: Item = { kind: 'folder' };
/** Deep in a package, where there are too many for a warm launch to check. */
export const INNER_FOLDER: Item = { kind: 'folder', isInner: true };

export function textFile(content: string | Buffer): Item {
  return { kind: 'file', content };
}

export function writeItem(path: string, item: Item): void {
  if (item.kind === 'folder') mkdirSync(path);
  else if (item.kind === 'link') symlinkSync(item.target, path);
  else writeFileSync(path, item.content, { flag: 'wx', mode: item.executable ? 0o755 : 0o644 });
}
