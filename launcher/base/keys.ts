import { normalize } from 'node:path';

// A key is a normal relative path, and '' is the root. These are cheaper than node:path's.

export function childKey(parent: string, name: string): string {
  return parent && name ? `${parent}/${name}` : parent || name;
}

export function parentKey(key: string): string {
  return key.slice(0, Math.max(key.lastIndexOf('/'), 0));
}

export function nameOf(key: string): string {
  return key.slice(key.lastIndexOf('/') + 1);
}

export function repositoryOf(key: string): string {
  return key.split('/', 1)[0] ?? '';
}

export function isWithin(key: string, directory: string): boolean {
  return directory === '' || key === directory || key.startsWith(`${directory}/`);
}

/** Gives undefined for a path that is absolute or leaves the root. */
export function toKey(path: string): string | undefined {
  if (!/(^|\/)\.{0,2}(\/|$)/.test(path)) return path;
  const key = normalize(path).replace(/(.)\/$/, '$1');
  if (key === '.') return '';
  return key.startsWith('/') || isWithin(key, '..') ? undefined : key;
}

export function appendTo<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}
