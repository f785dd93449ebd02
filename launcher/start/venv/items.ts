import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';

export type Item =
  | { kind: 'directory' }
  | { kind: 'symlink'; target: string }
  | { kind: 'file'; content: string | Buffer; executable?: boolean };

export const DIRECTORY: Item = { kind: 'directory' };

export function textFile(content: string | Buffer): Item {
  return { kind: 'file', content };
}

export function writeItem(path: string, item: Item): void {
  if (item.kind === 'directory') mkdirSync(path);
  else if (item.kind === 'symlink') symlinkSync(item.target, path);
  else writeFileSync(path, item.content, { flag: 'wx', mode: item.executable ? 0o755 : 0o644 });
}
