import { posix } from 'node:path';
import type { Resolved } from '../../start/resolve-binary.js';
import { contentsOf } from '../tree-contents.js';
import type { PackedBinaries } from './binaries.js';
import { Mode, type Member } from './member.js';

/** How bazel/private/toolchain.bzl names the Node that it adds, which an app has no use for. */
const BUNDLED_NODE = '.pylaunch-node';
const NOTHING = Buffer.alloc(0);

/** The runfiles as members that are named by their keys. Each launcher is planned on the way. */
export function listRunfiles(program: Resolved, binaries: PackedBinaries): Member[] {
  const { tree, spec, binary } = program;
  const own = binaries.add(spec.key, binary.fields, () => program);
  const members: Member[] = [{ name: spec.key, mode: Mode.executable, content: own }];
  const skip = (key: string): boolean => key === spec.key || key.endsWith(BUNDLED_NODE);
  for (const content of contentsOf(tree, skip)) {
    const name = content.key;
    // A folder needs an entry only while it is empty.
    if (members.at(-1)?.name === `${posix.dirname(name)}/`) members.pop();
    if (content.kind === 'folder') {
      members.push({ name: `${name}/`, mode: Mode.folder, content: NOTHING });
    } else if (content.kind === 'link') {
      members.push({ name, mode: Mode.link, content: Buffer.from(content.target) });
    } else {
      const { executable, madeUp, size } = content;
      const mode = executable ? Mode.executable : madeUp ? Mode.madeUp : Mode.file;
      const standIn = executable ? binaries.replaceIfLauncher(name) : undefined;
      members.push({ name, mode, content: standIn ?? tree.pathOf(name), size });
    }
  }
  return members.filter(({ name }) => !binaries.leftOut.has(name));
}
