import { excerpt } from './errors.js';

// Generated from constants.json.
const MAX_PATH_DEPTH = 256;
const ESCAPES: Record<string, string> = { s: ' ', n: '\n', b: '\\' };

export interface ManifestEntry {
  runfilesPath: string;
  /**
   * Absolute; or relative to the runfile's directory; or empty for an implicit `__init__.py`.
   */
  target: string;
}

/** Returns the entry, or what is wrong with the line. */
export function parseManifestLine(line: string): ManifestEntry | string {
  const escaped = line.startsWith(' ');
  const space = line.indexOf(' ', 1);
  if (space < 0) return `expected a path, a space and a target: ${excerpt(line)}`;
  if (line.includes('\0')) return `the line holds a NUL character: ${excerpt(line)}`;
  let runfilesPath = line.slice(escaped ? 1 : 0, space);
  let target = line.slice(space + 1);
  if (escaped) {
    runfilesPath = runfilesPath.replace(/\\([snb])/g, unescape);
    target = target.replace(/\\([nb])/g, unescape);
  }
  if (/(^|\/)\.{0,2}(\/|$)/.test(runfilesPath)) {
    return `the path must be relative, with no empty, "." or ".." part: ${excerpt(runfilesPath)}`;
  }
  if (runfilesPath.length > MAX_PATH_DEPTH * 2 && runfilesPath.split('/').length > MAX_PATH_DEPTH) {
    return `the path is more than ${MAX_PATH_DEPTH} directories deep: ${excerpt(runfilesPath)}`;
  }
  return { runfilesPath, target };
}

function unescape(match: string, letter: string): string {
  return ESCAPES[letter] ?? match;
}
