import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { isWithin, nameOf } from '../../base/keys.js';
import { SHEBANG } from '../../start/head/template.js';
import type { Resolved } from '../../start/resolve-binary.js';
import { contentsOf } from '../tree-contents.js';
import { PackedBinaries } from './binaries.js';
import { FORMAT, renderHead, UNPACKER } from './head.js';
import { digest, identityOf, Mode, type DigestedMember, type Member } from './member.js';
import { requestedPython } from './python-needs.js';
import { ZipWriter } from './writer.js';
import ZIP_MAIN from './zip-main.py';

export interface PackOptions {
  env: NodeJS.ProcessEnv;
  /** A POSIX shell's absolute path, for a target with no /bin/bash. */
  shell?: string;
  progress: (stage: string, done: number, total: number) => void;
}

export interface PackResult {
  identity: string;
  entries: number;
  bytes: number;
  packedBytes: number;
  hasInterpreter: boolean;
  warnings: string[];
}

/** How bazel/private/toolchain.bzl names the Node that it adds, which an app has no use for. */
const BUNDLED_NODE = '.pylaunch-node';
const NOTHING = Buffer.alloc(0);

/** Writes a zip app to an open file. */
export async function pack(
  program: Resolved,
  descriptor: number,
  options: PackOptions,
): Promise<PackResult> {
  const root = `${nameOf(program.spec.key)}.runfiles`;
  const shebang = options.shell ? `#!${options.shell}` : SHEBANG;
  const binaries = new PackedBinaries(program.tree, options.env, shebang);
  const runfiles = listRunfiles(program, root, binaries);
  const bundled = binaries.described[0]?.bundled;
  // The interpreter comes first and so keeps its own bytes, to be unzipped alone.
  const isInterpreter = ({ name }: Member): boolean =>
    bundled !== undefined && isWithin(name.slice(root.length + 1), bundled.prefix);
  const unpacker = createHash('sha256').update(UNPACKER).digest('hex');
  const description = { format: FORMAT, runfiles: root, unpacker, binaries: binaries.described };
  const listed: Member[] = [
    {
      name: 'app.json',
      mode: Mode.file,
      content: Buffer.from(`${JSON.stringify(description, null, 2)}\n`),
    },
    { name: '__main__.py', mode: Mode.file, content: Buffer.from(ZIP_MAIN) },
    ...runfiles.filter(isInterpreter),
    ...runfiles.filter((member) => !isInterpreter(member)),
    ...binaries.members,
  ];

  const report = throttle(options);
  const members: DigestedMember[] = [];
  const firstNames = new Map<string, string>();
  let bytes = 0;
  for (const member of listed) {
    const digested = digest(member);
    members.push(storeOnce(digested, firstNames));
    bytes += digested.size;
    await report('reading', members.length, listed.length);
  }

  const identity = identityOf(members);
  const stored = members.reduce((sum, { size }) => sum + size, 0);
  const requested = requestedPython(program);
  const wanted = /^[^/]+\//.test(requested) ? '' : requested;
  const writer = new ZipWriter(descriptor);
  writer.write(
    renderHead({
      shebang,
      identity,
      entries: members.length,
      bytes: stored,
      root,
      wanted,
      bundled,
    }),
  );
  let done = 0;
  for (const member of members) {
    for (const step of writer.add(member)) await report('packing', (done += step), stored);
  }
  const warnings = [...new Set(binaries.warnings)];
  if (!writer.close())
    warnings.push('past 4 GiB, "python3 FILE" needs Python 3.13; "./FILE" works with any');
  return {
    identity,
    entries: members.length,
    bytes,
    packedBytes: writer.offset,
    hasInterpreter: Boolean(bundled),
    warnings,
  };
}

function listRunfiles(program: Resolved, root: string, binaries: PackedBinaries): Member[] {
  const { tree, spec, binary } = program;
  const own = binaries.add(spec.key, binary.fields, () => program);
  const members: Member[] = [{ name: `${root}/${spec.key}`, mode: Mode.executable, content: own }];
  for (const content of contentsOf(tree, (key) => key === spec.key || key.endsWith(BUNDLED_NODE))) {
    const { key } = content;
    const name = `${root}/${key}`;
    // A folder needs an entry only while it is empty.
    if (members.at(-1)?.name === `${posix.dirname(name)}/`) members.pop();
    if (content.kind === 'folder') {
      members.push({ name: `${name}/`, mode: Mode.folder, content: NOTHING });
    } else if (content.kind === 'link') {
      members.push({ name, mode: Mode.link, content: Buffer.from(content.target) });
    } else if (content.executable) {
      members.push({
        name,
        mode: Mode.executable,
        content: binaries.replaceIfLauncher(key) ?? tree.pathOf(key),
      });
    } else {
      members.push({
        name,
        mode: content.madeUp ? Mode.madeUp : Mode.file,
        content: tree.pathOf(key),
      });
    }
  }
  return members.filter(({ name }) => !binaries.leftOut.has(name.slice(root.length + 1)));
}

function storeOnce(member: DigestedMember, firstNames: Map<string, string>): DigestedMember {
  if (typeof member.content !== 'string' || member.size === 0) return member;
  const id = member.sha256 + member.mode;
  const first = firstNames.get(id);
  if (first === undefined) {
    firstNames.set(id, member.name);
    return member;
  }
  const content = Buffer.from(posix.relative(`/${posix.dirname(member.name)}`, `/${first}`));
  return digest({ name: member.name, mode: Mode.link, content, isCopy: true });
}

/** Reports ten times a second, and lets signal handlers run as often. */
function throttle({
  progress,
}: PackOptions): (stage: string, done: number, total: number) => Promise<void> {
  let last = 0;
  return async (stage, done, total) => {
    if (Date.now() - last < 100) return;
    last = Date.now();
    progress(stage, done, total);
    await setImmediate();
  };
}
