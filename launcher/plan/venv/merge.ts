import { appendTo, childKey, parentKey } from '../../base/keys.js';
import type { TreeView } from '../../read/tree/view.js';
import type { Conflict } from '../wheels/conflicts.js';
import { PACK_SUFFIX } from '../wheels/packs.js';
import type { Wheel } from '../wheels/wheels.js';
import { isRegularPackage } from './init-files.js';
import { settleOverlap } from './overlap.js';

export type LayoutNode =
  | { kind: 'folder' }
  | {
      kind: 'link';
      key: string;
      /** Files beneath that must not show. Where one exists, the link becomes real folders. */
      madeUp?: string[];
    }
  | { kind: 'script'; source: Buffer };

/** Paths in the venv; a folder comes before its contents. */
export type Layout = Map<string, LayoutNode>;

export interface MergeRequest {
  wheels: Wheel[];
  libName: string;
  /** Keys to leave out. */
  hidden: string[];
  /** Keys whose parents must be real folders. */
  libraries: string[];
  /** Whether to look for made-up files inside linked folders, which takes a walk of each wheel. */
  isExact: boolean;
}

// What makes the venv a venv, and no wheel may replace.
const RESERVED = /^(pyvenv\.cfg|lib64|\.pylaunch|bin\/(python[\d.]*t?|python-bare|activate))$/;

// It would fix a namespace to site-packages alone, and Python 3 merges the parts without it.
const NAMESPACE_PTH = '-nspkg.pth';

export function sitePackagesOf(libName: string): string {
  return `lib/${libName}/site-packages`;
}

export function isReserved(path: string): boolean {
  return RESERVED.test(path);
}

/** Lays the wheels over each other with as few links as is correct. */
export function mergeWheels(
  tree: TreeView,
  request: MergeRequest,
): { layout: Layout; conflicts: Conflict[] } {
  const { wheels, libName } = request;
  const layout: Layout = new Map();
  const conflicts: Conflict[] = [];
  const hidden = new Set(request.hidden);
  const mustSplit = ancestorsOf([...request.hidden, ...request.libraries]);
  const sitePackages = sitePackagesOf(libName);
  const skeleton = new Map<string, string[]>(
    ['', 'bin', 'include', 'lib', `lib/${libName}`, sitePackages].map((path) => [path, []]),
  );
  for (const wheel of wheels) {
    if (!wheel.staysInRunfiles) appendTo(skeleton, sitePackages, wheel.key);
    for (const [path, key] of wheel.schemes) appendTo(skeleton, path, key);
  }

  const mergeFolder = (path: string, folders: string[], isWhole = false): void => {
    const offers = new Map<string, string[]>();
    for (const folder of folders) {
      for (const name of tree.list(folder).keys()) {
        const key = `${folder}/${name}`;
        if (hidden.has(key) || (name === '__init__.py' && tree.isMadeUp(key))) continue;
        if (path === sitePackages && (name.endsWith(NAMESPACE_PTH) || name.endsWith(PACK_SUFFIX)))
          continue;
        const isStdlibName = path === 'lib' && /^python3\.\d+t?$/.test(name);
        appendTo(offers, childKey(path, isStdlibName ? libName : name), key);
      }
    }
    offers.forEach((keys, child) => {
      // A wheel's data can reach into the skeleton, whose folders get their turn later.
      if (skeleton.has(child)) skeleton.get(child)?.unshift(...keys);
      else if (!isReserved(child)) place(child, keys, isWhole);
    });
  };

  const place = (path: string, keys: string[], isInner: boolean): void => {
    const { winners, conflict } =
      keys.length > 1 ? settleOverlap(tree, path, keys) : { winners: keys };
    if (conflict) conflicts.push(conflict);
    const [key = ''] = winners;
    if (
      winners.length === 1 &&
      !mustSplit.has(key) &&
      !(isInner && tree.kindOf(key) === 'folder')
    ) {
      const madeUp = request.isExact && tree.isFolder(key) ? tree.madeUpBeneath(key) : [];
      layout.set(path, madeUp.length ? { kind: 'link', key, madeUp } : { kind: 'link', key });
      return;
    }
    const before = layout.set(path, { kind: 'folder' }).size;
    // os.walk and rglob enter no link, so a regular package is one link or real all the way down.
    const kinds = isInner ? [true] : winners.map((each) => isRegularPackage(tree, each));
    mergeFolder(path, winners, kinds.some(Boolean));
    // An emptied folder would still import, as a namespace package.
    if (layout.size === before && mustSplit.has(key)) layout.delete(path);
  };

  for (const [path, folders] of skeleton) {
    if (path) layout.set(path, { kind: 'folder' });
    mergeFolder(path, [...new Set(folders)]);
  }
  return { layout, conflicts };
}

/** The runfile that a path in the venv leads to. */
export function keyAt(layout: Layout, path: string): string | undefined {
  for (let above = path; above; above = parentKey(above)) {
    const node = layout.get(above);
    if (node) return node.kind === 'link' ? node.key + path.slice(above.length) : undefined;
  }
  return undefined;
}

function ancestorsOf(keys: string[]): Set<string> {
  const ancestors = new Set<string>();
  for (const key of keys) {
    for (let above = parentKey(key); above && !ancestors.has(above); above = parentKey(above)) {
      ancestors.add(above);
    }
  }
  return ancestors;
}
