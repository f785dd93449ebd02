import { requireFile } from '../binary/tree-contents.js';
import type { Input } from '../read/request.js';
import { onDisk } from '../read/tree/disk.js';
import { walk, type Visitor } from '../read/tree/walk.js';
import { byName, directoriesAbove, memberOf, Mode, type Member } from '../ship/member.js';

/**
 * Walks a file or a directory that an action was given. There, a symlink cannot be told from
 * Bazel's own, so all are followed.
 */
export function walkInput(
  [top, path]: Input,
  visitorFor: (pathOf: (runfilesPath: string) => string) => Visitor,
): void {
  const pathOf = (runfilesPath: string): string => path + runfilesPath.slice(top.length);
  walk(onDisk(pathOf), top, { ...visitorFor(pathOf), follows: () => true });
}

/** A directory is a member only if it is empty. */
export function membersOf(inputs: Input[]): Member[] {
  const members: Member[] = [];
  for (const input of inputs) {
    walkInput(input, (pathOf) => ({
      directory: (runfilesPath) => void members.push(memberOf(`${runfilesPath}/`, Mode.directory)),
      file(runfilesPath) {
        const file = pathOf(runfilesPath);
        const { mode, size } = requireFile(file);
        members.push({
          name: runfilesPath,
          mode: mode & 0o111 ? Mode.executable : Mode.file,
          content: { file },
          size,
        });
      },
    }));
  }
  const filled = directoriesAbove(members.map(({ name }) => name));
  return members.filter(({ name }) => !filled.has(name)).sort(byName);
}
