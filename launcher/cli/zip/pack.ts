import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { isWithin, nameOf } from '../../base/keys.js';
import { SHEBANG } from '../../start/head/template.js';
import type { Resolved } from '../../start/resolve-binary.js';
import { withoutLeftovers } from '../leftovers.js';
import type { Progress } from '../progress.js';
import { ENDING_SIGNALS } from '../write-whole.js';
import { writeArchive } from './archive.js';
import { PackedBinaries } from './binaries.js';
import { compilePacks, findCompiler } from './bytecode.js';
import { FORMAT, UNPACKER } from './head.js';
import { Mode, type Member } from './member.js';
import { requestedPython } from './python-needs.js';
import { listRunfiles } from './runfiles.js';
import { orderPacks } from './uncompiled.js';
import ZIP_MAIN from './zip-main.py';

export interface PackOptions {
  env: NodeJS.ProcessEnv;
  /** A POSIX shell's absolute path, for a target with no /bin/bash. */
  shell?: string;
  compile?: boolean;
  progress: Progress;
}

export interface PackResult {
  identity: string;
  entries: number;
  bytes: number;
  packedBytes: number;
  hasInterpreter: boolean;
  /** The version of Python that --compile used. */
  compiledFor?: string;
  /** The files in the runfiles that the build did not put there. */
  leftovers: string[];
  warnings: string[];
}

/** Writes a zip app to an open file. */
export async function pack(
  built: Resolved,
  descriptor: number,
  options: PackOptions,
): Promise<PackResult> {
  const { env, progress } = options;
  progress('planning');
  const { program, ...leftovers } = withoutLeftovers(built);
  const shebang = options.shell ? `#!${options.shell}` : SHEBANG;
  const binaries = new PackedBinaries(program.tree, env, shebang);
  const runfiles = listRunfiles(program, binaries);

  const write = async (compiledFor?: string): Promise<PackResult> => {
    const root = `${nameOf(program.spec.key)}.runfiles`;
    const bundled = binaries.described[0]?.bundled;
    const requested = requestedPython(program);
    const head = { shebang, root, bundled, wanted: /^[^/]+\//.test(requested) ? '' : requested };
    const members = arrange(root, runfiles, binaries);
    const { warnings, ...written } = await writeArchive(descriptor, head, members, progress);
    return {
      ...written,
      hasInterpreter: Boolean(bundled),
      compiledFor,
      leftovers: leftovers.files,
      warnings: [...new Set([...leftovers.warnings, ...binaries.warnings, ...warnings])],
    };
  };
  if (!options.compile) return write();

  return inScratchFolder(async (scratch) => {
    const compiler = await findCompiler(program, env, scratch);
    const sources = {
      tree: program.tree,
      keys: runfiles.map(({ name }) => name),
      plans: binaries.plans,
      bundled: binaries.described.map(({ bundled }) => bundled),
    };
    const orders = orderPacks(sources, compiler.magic);
    const packs = await compilePacks(compiler, orders, scratch, progress);
    for (const [name, file] of packs)
      runfiles.push({ name, mode: Mode.file, content: file, size: statSync(file).size });
    binaries.usePacks([...packs.keys()]);
    return write(compiler.version);
  });
}

function arrange(root: string, runfiles: Member[], binaries: PackedBinaries): Member[] {
  const unpacker = createHash('sha256').update(UNPACKER).digest('hex');
  const description = { format: FORMAT, runfiles: root, unpacker, binaries: binaries.described };
  const json = `${JSON.stringify(description, null, 2)}\n`;
  const bundled = binaries.described[0]?.bundled;
  // The interpreter comes first and so keeps its own bytes, to be unzipped alone.
  const isInterpreter = ({ name }: Member): boolean =>
    bundled !== undefined && isWithin(name, bundled.prefix);
  const ordered = [
    ...runfiles.filter(isInterpreter),
    ...runfiles.filter((member) => !isInterpreter(member)),
  ];
  for (const member of ordered) member.name = `${root}/${member.name}`;
  return [
    { name: 'app.json', mode: Mode.file, content: Buffer.from(json) },
    { name: '__main__.py', mode: Mode.file, content: Buffer.from(ZIP_MAIN) },
    ...ordered,
    ...binaries.renderPlans(),
  ];
}

async function inScratchFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(resolve(tmpdir(), 'pylaunch-pack-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  // The handler of writeWhole comes next, and ends the process.
  for (const signal of ENDING_SIGNALS) process.prependOnceListener(signal, remove);
  try {
    return await use(folder);
  } finally {
    for (const signal of ENDING_SIGNALS) process.off(signal, remove);
    remove();
  }
}
