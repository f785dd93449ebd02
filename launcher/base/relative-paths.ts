import { normalize } from 'node:path';

// For normalized relative paths, such as runfiles paths, where '' is the root. These functions are
// cheaper than those of node:path.

export function childPath(parent: string, name: string): string {
  return parent && name ? `${parent}/${name}` : parent || name;
}

export function parentPath(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function repositoryOf(path: string): string {
  return path.split('/', 1)[0] ?? '';
}

export function isWithin(path: string, directory: string): boolean {
  return directory === '' || path === directory || path.startsWith(`${directory}/`);
}

/** Gives undefined for a path that is absolute or leaves the root. */
export function toRelativePath(path: string): string | undefined {
  if (!/(^|\/)\.{0,2}(\/|$)/.test(path)) return path;
  const normal = normalize(path).replace(/(.)\/$/, '$1');
  if (normal === '.') return '';
  return normal.startsWith('/') || isWithin(normal, '..') ? undefined : normal;
}
