import { toBytes } from '../../base/bytes.js';

export type Value = string | boolean | Value[] | { [name: string]: Value };

/** Text becomes bytes, which name the same file in any locale. */
export function toPython(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(toPython).join(',')}]`;
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'object') {
    const members = Object.entries(value).map(([name, each]) => `"${name}":${toPython(each)}`);
    return `{${members.join(',')}}`;
  }
  const escape = (text: string): string => toBytes(text).toString('hex').replace(/../g, '\\x$&');
  // JSON escapes ASCII as Python does, but for control characters, and much sooner than we could.
  const isPlain = !/[^\t\n -~]/.test(value);
  return isPlain ? `b${JSON.stringify(value)}` : `b"${value.replace(/[^ !#-[\]-~]+/g, escape)}"`;
}
