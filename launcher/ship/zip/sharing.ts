import { isLibraryName } from '../../base/file-names.js';
import { readStart } from '../../base/files.js';
import { childPath, isWithin, parentPath, toRelativePath } from '../../base/relative-paths.js';
import { resolveOrigin } from '../../plan/libraries/rpaths.js';
import { Mode, textOf, type Member } from '../member.js';
import { groupByComponent } from '../components.js';
import type { Shipment } from '../shipment.js';
import { identityOf, storeOnce, type ZipEntry } from './entries.js';

/**
 * A directory or a file that is unpacked into a cache entry of its own, and symlinked into each
 * app.
 */
export interface SharedComponent {
  /** Its runfiles path. */
  root: string;
  identity: string;
  entries: ZipEntry[];
}

const MIN_SHARED_FILE_BYTES = 1 << 20;
/** The names of the libraries that an executable needs lie within this many first bytes. */
const LINKED_NAMES_BYTES = 1 << 20;

/** Shares the interpreter, each wheel, and each large file such as a model. */
export function splitForSharing(
  shipment: Shipment,
  runfiles: ZipEntry[],
): { shared: SharedComponent[]; own: ZipEntry[] } {
  const shared: SharedComponent[] = [];
  const share = (root: string, entries: ZipEntry[]): void =>
    void shared.push({ root, entries, identity: identityOf(entries, root) });
  const rest: ZipEntry[] = [];
  for (const [component, entries] of groupByComponent(runfiles, shipment.components)) {
    if (component && !entries.some((entry) => reachesOut(shipment, entry, component.root)))
      share(component.root, storeOnce(entries));
    else for (const entry of entries) rest.push(entry);
  }
  // The interpreter comes first and so keeps its own bytes, to be unzipped alone.
  const isPython = ({ name }: Member): boolean =>
    shipment.bundled !== undefined && isWithin(name, shipment.bundled.prefix);
  const own: ZipEntry[] = [];
  for (const entry of storeOnce([...rest.filter(isPython), ...rest.filter((e) => !isPython(e))])) {
    if (entry.size >= MIN_SHARED_FILE_BYTES && !isPython(entry)) share(entry.name, [entry]);
    else own.push(entry);
  }
  return { shared, own };
}

/**
 * Whether a member needs the directories above `root`, which the cache entry would lack.
 */
function reachesOut({ tree, bundled }: Shipment, member: Member, root: string): boolean {
  const { name, mode, content } = member;
  const inner = parentPath(name.slice(root.length + 1));
  if (mode === Mode.symlink) return toRelativePath(childPath(inner, textOf(member))) === undefined;
  // An inner launcher finds its app by a path relative to itself.
  if (content.bytes) return mode === Mode.executable;
  // Bazel's C++ rules keep libraries in such directories.
  if (
    name === bundled?.runfilesPath &&
    readStart(content.file, LINKED_NAMES_BYTES).includes('/_solib_')
  )
    return true;
  const object =
    isLibraryName(name) || name === bundled?.runfilesPath ? tree.sharedObject(name) : undefined;
  return (object?.runpath ?? object?.rpath ?? []).some((entry) => {
    const directory = resolveOrigin(name, entry);
    return directory && !isWithin(directory, root) && tree.isDirectory(directory);
  });
}
