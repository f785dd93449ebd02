import { appendTo } from '../../base/groups.js';
import { childPath, nameOf, parentPath } from '../../base/relative-paths.js';
import type { TreeView } from '../../read/tree/view.js';
import type { Conflict } from '../wheels/conflicts.js';
import { recordedNeighbours, type Wheel } from '../wheels/wheels.js';
import { isRegularPackage } from './init-files.js';
import { settleOverlap } from './overlap.js';

export type LayoutNode =
  | { kind: 'directory' }
  | {
      kind: 'symlink';
      runfilesPath: string;
      /** Files beneath that must not show. Where one exists, the symlink becomes real directories. */
      implicitInits?: string[];
      /**
       * Why the directory has to be real directories with a symlink for each file. os.walk and
       * rglob enter no symlink inside a package, and `$ORIGIN/..` leaves a symlinked directory by
       * its parent in the runfiles.
       */
      needsTreeFor?: 'walks' | 'rpaths';
    }
  | { kind: 'script'; source: Buffer };

/** Paths in the venv; a directory comes before its contents. */
export type Layout = Map<string, LayoutNode>;

export interface MergeRequest {
  wheels: Wheel[];
  libName: string;
  /** Runfiles paths to leave out. */
  hidden: string[];
  /** The runfiles paths of libraries whose rpaths need real directories above them. */
  libraries: string[];
  /**
   * Whether to look for implicit files inside symlinked directories, which takes a walk of each
   * wheel.
   */
  isExact: boolean;
}

// What makes the venv a venv, and no wheel may replace.
const RESERVED = /^(pyvenv\.cfg|lib64|\.pylaunch|bin\/(python[\d.]*t?|python-bare|activate))$/;

// setuptools writes this file for a namespace, which it would then confine to site-packages.
// Python 3 merges a namespace's directories without it.
const NAMESPACE_PTH = '-nspkg.pth';

// What the build puts beside a wheel, and so among its packages if it has no site-packages.
const BUILD_OUTPUT = /\.pylaunch-(pyc|listing(-anchor|-linked)?)$/;

export function sitePackagesOf(libName: string): string {
  return `lib/${libName}/site-packages`;
}

export function isReserved(path: string): boolean {
  return RESERVED.test(path);
}

/** Lays the wheels over each other with as few symlinks as is correct. */
export function mergeWheels(
  tree: TreeView,
  request: MergeRequest,
): { layout: Layout; conflicts: Conflict[] } {
  const { wheels, libName } = request;
  const layout: Layout = new Map();
  const conflicts: Conflict[] = [];
  const hidden = new Set(request.hidden);
  const aboveLibraries = ancestorsOf(request.libraries);
  // A symlink tree does not follow symlinks to directories, so one that leads to such a library
  // needs a tree of its own.
  const symlinked = [...aboveLibraries].filter(
    (runfilesPath) => tree.kindOf(runfilesPath) === 'symlink',
  );
  const mustSplit = ancestorsOf([...request.hidden, ...symlinked]);
  const sitePackages = sitePackagesOf(libName);
  const skeleton = new Map<string, string[]>(
    ['', 'bin', 'include', 'lib', `lib/${libName}`, sitePackages].map((path) => [path, []]),
  );
  for (const wheel of wheels) {
    if (!wheel.staysInRunfiles) appendTo(skeleton, sitePackages, wheel.runfilesPath);
    for (const [path, runfilesPath] of wheel.schemes) appendTo(skeleton, path, runfilesPath);
  }

  // A prefix holds its wheel's site-packages, which has its place in the order already.
  const wheelPaths = new Set(wheels.map(({ runfilesPath }) => runfilesPath));

  const mergeDirectory = (path: string, directories: string[], isWhole = false): void => {
    const offers = new Map<string, string[]>();
    for (const directory of directories) {
      for (const name of tree.list(directory).keys()) {
        const runfilesPath = `${directory}/${name}`;
        if (
          hidden.has(runfilesPath) ||
          (name === '__init__.py' && tree.isImplicitInit(runfilesPath))
        )
          continue;
        if (skeleton.has(path) && BUILD_OUTPUT.test(name)) continue;
        if (path === parentPath(sitePackages) && wheelPaths.has(runfilesPath)) continue;
        if (path === sitePackages && name.endsWith(NAMESPACE_PTH)) continue;
        const isStdlibName = path === 'lib' && /^python3\.\d+t?$/.test(name);
        appendTo(offers, childPath(path, isStdlibName ? libName : name), runfilesPath);
      }
    }
    offers.forEach((runfilesPaths, child) => {
      // A wheel's data can reach into the skeleton, whose directories get their turn later.
      if (skeleton.has(child)) skeleton.get(child)?.unshift(...runfilesPaths);
      else if (!isReserved(child)) place(child, runfilesPaths, isWhole);
    });
  };

  const symlinkTo = (runfilesPath: string, isInner: boolean): LayoutNode => {
    const isWalked =
      isInner && (tree.kindOf(runfilesPath) === 'directory' || aboveLibraries.has(runfilesPath));
    const needsTreeFor = isWalked
      ? 'walks'
      : aboveLibraries.has(runfilesPath)
        ? 'rpaths'
        : undefined;
    const looksInside = (request.isExact || needsTreeFor) && tree.isDirectory(runfilesPath);
    const implicitInits = looksInside ? tree.implicitInitsBeneath(runfilesPath) : [];
    return {
      kind: 'symlink',
      runfilesPath,
      ...(implicitInits.length > 0 && { implicitInits }),
      ...(needsTreeFor && { needsTreeFor }),
    };
  };

  const place = (path: string, runfilesPaths: string[], isInner: boolean): void => {
    const { winners, conflict } =
      runfilesPaths.length > 1
        ? settleOverlap(tree, path, runfilesPaths)
        : { winners: runfilesPaths };
    if (conflict) conflicts.push(conflict);
    const [runfilesPath = ''] = winners;
    if (winners.length === 1 && !mustSplit.has(runfilesPath)) {
      layout.set(path, symlinkTo(runfilesPath, isInner));
      return;
    }
    const before = layout.set(path, { kind: 'directory' }).size;
    // os.walk and rglob enter no symlink, so a regular package is one symlink or real all the way
    // down.
    const kinds = isInner ? [true] : winners.map((each) => isRegularPackage(tree, each));
    mergeDirectory(path, winners, kinds.some(Boolean));
    // An emptied directory would still import, as a namespace package.
    if (layout.size === before && mustSplit.has(runfilesPath)) layout.delete(path);
  };

  for (const [path, directories] of skeleton) {
    if (path) layout.set(path, { kind: 'directory' });
    mergeDirectory(path, [...new Set(directories)]);
  }
  // These directories appear a second time, where RECORD says, and their conflicts are known
  // already.
  const merged = { layout, conflicts: [...conflicts] };
  const recorded = new Map<string, string[]>();
  for (const runfilesPath of wheels.flatMap((wheel) => recordedNeighbours(tree, wheel)))
    appendTo(recorded, `lib/${libName}/${nameOf(runfilesPath)}`, runfilesPath);
  recorded.forEach((runfilesPaths, path) => place(path, runfilesPaths, false));
  return merged;
}

/** The runfile that a path in the venv leads to. */
export function runfileAt(layout: Layout, path: string): string | undefined {
  for (let above = path; above; above = parentPath(above)) {
    const node = layout.get(above);
    if (node)
      return node.kind === 'symlink' ? node.runfilesPath + path.slice(above.length) : undefined;
  }
  return undefined;
}

function ancestorsOf(runfilesPaths: string[]): Set<string> {
  const ancestors = new Set<string>();
  for (const runfilesPath of runfilesPaths) {
    for (
      let above = parentPath(runfilesPath);
      above && !ancestors.has(above);
      above = parentPath(above)
    ) {
      ancestors.add(above);
    }
  }
  return ancestors;
}
