import { readdirSync, statSync } from 'node:fs';
import { unlessMissing } from '../../runfiles/errors.js';
import { brokenRunfile } from '../binary/tree-contents.js';
import { byName, memberOf, Mode, type Member } from '../ship/member.js';

/** A file or a folder that an action was given. */
export type Listed = [key: string, path: string];

/** Reads what run_shipping in parts.bzl writes: a request, and groups that end with an empty line. */
export function parseListing(text: string): { request: unknown; groups: Listed[][] } {
  const [request = '', ...lines] = text.replace(/\n$/, '').split('\n');
  const groups: Listed[][] = [[]];
  for (const line of lines) {
    if (line) groups.at(-1)?.push(JSON.parse(line) as Listed);
    else groups.push([]);
  }
  return { request: JSON.parse(request), groups: groups.filter(({ length }) => length) };
}

/** In an action a link cannot be told from Bazel's own, so all are followed. */
export function membersOf(listed: Listed[]): Member[] {
  const expand = ([name, path]: Listed, above: number[]): Member[] => {
    const stats = unlessMissing(() => statSync(path));
    if (stats?.isFile()) {
      const mode = stats.mode & 0o111 ? Mode.executable : Mode.file;
      return [{ name, mode, content: path, size: stats.size }];
    }
    if (!stats?.isDirectory() || above.includes(stats.ino)) throw brokenRunfile(path, stats);
    const inner = readdirSync(path).flatMap((child) =>
      expand([`${name}/${child}`, `${path}/${child}`], [...above, stats.ino]),
    );
    return inner.length ? inner : [memberOf(`${name}/`, Mode.folder)];
  };
  return listed.flatMap((each) => expand(each, [])).sort(byName);
}
