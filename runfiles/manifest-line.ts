import { excerpt } from './errors.js';

// Generated from constants.json.
const MAX_PATH_DEPTH = 256;
const ESCAPES: Record<string, string> = { s: ' ', n: '\n', b: '\\' };

export interface ManifestEntry {
  key: string;
  /** Absolute; or relative to the key's directory; or empty for a file that Bazel makes up. */
  target: string;
}

/** Returns the entry, or what is wrong with the line. */
export function parseManifestLine(line: string): ManifestEntry | string {
  const escaped = line.startsWith(' ');
  const space = line.indexOf(' ', 1);
  if (space < 0) return `expected a path, a space and a target: ${excerpt(line)}`;
  if (line.includes('\0')) return `the line holds a NUL character: ${excerpt(line)}`;
  let key = line.slice(escaped ? 1 : 0, space);
  let target = line.slice(space + 1);
  if (escaped) {
    key = key.replace(/\\([snb])/g, unescape);
    target = target.replace(/\\([nb])/g, unescape);
  }
  if (/(^|\/)\.{0,2}(\/|$)/.test(key)) {
    return `the path must be relative, with no empty, "." or ".." part: ${excerpt(key)}`;
  }
  if (key.length > MAX_PATH_DEPTH * 2 && key.split('/').length > MAX_PATH_DEPTH) {
    return `the path is more than ${MAX_PATH_DEPTH} directories deep: ${excerpt(key)}`;
  }
  return { key, target };
}

function unescape(match: string, letter: string): string {
  return ESCAPES[letter] ?? match;
}
