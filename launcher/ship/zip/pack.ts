import { LaunchError } from '../../base/errors.js';
import { nameOf } from '../../base/relative-paths.js';
import type { Progress } from '../../base/progress.js';
import { inScratchDirectory } from '../../base/scratch.js';
import { requestedPython } from '../../binary/bundled-python.js';
import { SHEBANG } from '../../start/head/template.js';
import type { Resolved } from '../../start/resolve-binary.js';
import type { Destination } from '../binaries.js';
import { addBytecode } from '../bytecode/add.js';
import { findCompiler } from '../bytecode/compiler.js';
import { Deflater } from '../deflate/deflater.js';
import type { Predeflated } from '../deflate/saved.js';
import { byName, memberOf, Mode, sizeOf, type Member } from '../member.js';
import { gatherShipment, type Shipment, type ShipmentRequest } from '../shipment.js';
import { writeArchive, type Archive } from './archive.js';
import { describeBinary, renderAppJson, renderPlan, renderInnerLauncher } from './description.js';
import { entryOf, identityOf, type ZipEntry } from './entries.js';
import { renderHead } from './head.js';
import { splitForSharing } from './sharing.js';
import ZIP_MAIN from './zip-main.py';

export interface PackOptions {
  env: NodeJS.ProcessEnv;
  shebang: string;
  compile?: boolean;
  /** Runfiles that need not be read. */
  predeflated?: Predeflated[];
  emptyFiles?: ShipmentRequest['emptyFiles'];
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

/** @param shell A POSIX shell, for a target with no /bin/bash. */
export function shebangOf(shell?: string): string {
  if (shell === undefined) return SHEBANG;
  if (/^\/[^\n]+$/.test(shell)) return `#!${shell}`;
  const message = `--shell is not an absolute path: ${shell}`;
  throw new LaunchError('usage', message, 'for example --shell /bin/sh');
}

/** Writes a zip app to an open file. */
export async function pack(
  built: Resolved,
  descriptor: number,
  options: PackOptions,
): Promise<PackResult> {
  const { env, shebang, emptyFiles, predeflated = [], progress } = options;
  progress('planning');
  const destination: Destination = {
    renderInnerLauncher: (binary, runfilesPath) =>
      renderInnerLauncher(binary, runfilesPath, shebang),
  };
  const except = new Set(predeflated.map(({ name }) => name));
  const shipment = gatherShipment(built, { destination, env, except, emptyFiles });
  shipment.runfiles = [...shipment.runfiles, ...predeflated];
  if (!options.compile) return write(shipment, descriptor, options);
  return inScratchDirectory(async (scratch) => {
    const compiler = await findCompiler(shipment.own.program, env, scratch);
    await addBytecode(shipment, { compiler, env, scratch, progress });
    return { ...(await write(shipment, descriptor, options)), compiledFor: compiler.version };
  });
}

function write(shipment: Shipment, descriptor: number, options: PackOptions): Promise<PackResult> {
  const { predeflated = [], progress } = options;
  const unread = shipment.runfiles.filter((member) => !('saved' in member));
  const counting = (stage: string, members: Member[]): ((bytes: number) => void) => {
    const total = sizeOf(members);
    let done = 0;
    return (bytes) => progress(stage, (done += bytes), total);
  };
  return Deflater.for(unread, async (deflater) => {
    const read = await deflater.digest(unread, counting('reading', unread));
    const runfiles = [...read, ...predeflated].sort(byName);
    const { identity, ...archive } = arrange(shipment, runfiles, options);
    const advance = counting('packing', archive.entries);
    const { packedBytes, warnings } = await writeArchive(descriptor, archive, deflater, advance);
    return {
      identity,
      entries: archive.entries.length,
      bytes: sizeOf(runfiles),
      packedBytes,
      hasInterpreter: Boolean(shipment.bundled),
      leftovers: shipment.strayFiles,
      warnings: [...new Set([...shipment.warnings, ...warnings])],
    };
  });
}

function arrange(
  shipment: Shipment,
  runfiles: ZipEntry[],
  { env, shebang }: PackOptions,
): Archive & { identity: string } {
  const { program } = shipment.own;
  const root = `${nameOf(program.spec.runfilesPath)}.runfiles`;
  const inRoot = (entry: ZipEntry): ZipEntry => ({ ...entry, name: `${root}/${entry.name}` });
  const { shared, own } = splitForSharing(shipment, runfiles);
  const binaries = shipment.binaries.map((binary) => describeBinary(binary, env));
  const ownEntries = [
    entryOf(renderAppJson(root, binaries, shared)),
    entryOf(memberOf('__main__.py', Mode.file, ZIP_MAIN)),
    ...own.map(inRoot),
    ...shipment.binaries.map((binary) => entryOf(renderPlan(binary))),
  ];
  const entries = [...ownEntries, ...shared.flatMap((component) => component.entries.map(inRoot))];
  // app.json has the identities of the rest.
  const identity = identityOf(ownEntries);
  const requested = requestedPython(program);
  const head = renderHead({
    shebang,
    identity,
    entries: entries.length,
    bytes: sizeOf(entries),
    root,
    bundled: shipment.bundled,
    wanted: /^[^/]+\//.test(requested) ? '' : requested,
  });
  return { head, entries, identity };
}
