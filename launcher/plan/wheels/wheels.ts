import { childPath, isWithin, nameOf, parentPath } from '../../base/relative-paths.js';
import type { Spec } from '../../read/spec/spec.js';
import type { TreeView } from '../../read/tree/view.js';
import { readHeader, type Distribution } from './metadata.js';

/** An import root whose files are symlinked into the venv. */
export interface Wheel {
  /** The directory that is merged into site-packages. */
  runfilesPath: string;
  /** Its place in the import order. */
  order: number;
  distributions: Distribution[];
  /** Other directories to merge, by their path in the venv. */
  schemes: [venvPath: string, runfilesPath: string][];
  /** Only its scripts and schemes go into the venv. */
  staysInRunfiles?: boolean;
}

const SCHEMES = [
  ['bin', 'bin'],
  ['include', 'include'],
  ['', 'data'],
] as const;

export const NEIGHBOUR_IN_RECORD = /(?<=^"?)\.\.\/\w+\//gm;

export function findWheels(tree: TreeView, spec: Spec): Wheel[] {
  const wheels: Wheel[] = [];
  if (spec.builtVenv) {
    const { root, sitePackages: runfilesPath } = spec.builtVenv;
    // rules_python has laid this one out as a venv already, so its root merges into ours.
    wheels.push({
      runfilesPath,
      order: -1,
      distributions: findDistributions(tree, runfilesPath),
      schemes: [['', root]],
    });
  }
  [...new Set(spec.imports)].forEach((runfilesPath, order) => {
    const distributions = findDistributions(tree, runfilesPath);
    if (nameOf(runfilesPath) === 'site-packages' && tree.isDirectory(runfilesPath)) {
      wheels.push({
        runfilesPath,
        order,
        distributions,
        schemes: findSchemes(tree, spec, runfilesPath),
      });
    } else if (
      distributions.some((each) => isInstalled(tree, each)) &&
      // The program's own code has to stay beneath the runfiles root to find its repository.
      !isWithin(spec.main ?? spec.runfilesPath, runfilesPath)
    ) {
      wheels.push({ runfilesPath, order, distributions, schemes: [] });
    }
  });
  return wheels;
}

/** Metadata that someone wrote for their own code has neither of an installed wheel's files. */
function isInstalled(tree: TreeView, { runfilesPath }: Distribution): boolean {
  const names = runfilesPath.endsWith('.dist-info') ? tree.list(runfilesPath) : undefined;
  return ['WHEEL', 'RECORD'].some((name) => names?.has(name));
}

/** The import roots that are no wheels, but have metadata. Only their scripts go into the venv. */
export function findRootsWithMetadata(tree: TreeView, spec: Spec, wheels: Wheel[]): Wheel[] {
  const wheelPaths = new Set(wheels.map(({ runfilesPath }) => runfilesPath));
  return [...new Set(spec.imports)].flatMap((runfilesPath, order) => {
    const all = wheelPaths.has(runfilesPath) ? [] : findDistributions(tree, runfilesPath);
    const distributions = all.filter((each) => each.runfilesPath.endsWith('.dist-info'));
    return distributions.length
      ? [{ runfilesPath, order, distributions, schemes: [], staysInRunfiles: true }]
      : [];
  });
}

/**
 * The wheel's other directories lie beside site-packages, or around it as in
 * `pip install --prefix`.
 */
function findSchemes(tree: TreeView, spec: Spec, site: string): Wheel['schemes'] {
  const prefix = /^(.+)\/lib\/python3\.\d+t?\/site-packages$/.exec(site)?.[1];
  if (!prefix) {
    return SCHEMES.map(([path, name]): [string, string] => [
      path,
      childPath(parentPath(site), name),
    ]).filter(([, directory]) => tree.isDirectory(directory));
  }
  // Such a directory may also belong to an interpreter, or lie among the program's own code.
  const others = [
    spec.runfilesPath,
    spec.main ?? spec.runfilesPath,
    ...spec.imports.filter((runfilesPath) => runfilesPath !== site),
  ];
  const isShared =
    tree.kindOf(`${parentPath(site)}/os.py`) ??
    others.some((runfilesPath) => isWithin(runfilesPath, prefix));
  return isShared ? [] : [['', prefix]];
}

/**
 * The directories beside site-packages that a RECORD names as `../NAME/`, as rules_pycross writes
 * it.
 */
export function recordedNeighbours(tree: TreeView, wheel: Wheel): string[] {
  const beside = wheel.schemes
    .map(([, directory]) => directory)
    .filter((directory) => parentPath(directory) === parentPath(wheel.runfilesPath));
  if (!beside.length) return [];
  const records = wheel.distributions.map(
    ({ runfilesPath }) => tree.peekText(`${runfilesPath}/RECORD`) ?? '',
  );
  const named = new Set(records.flatMap((text) => text.match(NEIGHBOUR_IN_RECORD) ?? []));
  return beside.filter((directory) => named.has(`../${nameOf(directory)}/`));
}

export function directoriesOf(wheels: Wheel[]): string[] {
  return wheels.flatMap(({ runfilesPath, schemes, staysInRunfiles }) => [
    ...(staysInRunfiles ? [] : [runfilesPath]),
    ...schemes.map(([, directory]) => directory),
  ]);
}

export function normalizeName(name: string): string {
  return name.replace(/[-_.]+/g, '-').toLowerCase();
}

/**
 * Whether every distribution lists its files, with no shared library among them. A wheel that is
 * tagged as pure may still have one.
 */
export function listsNoLibrary(tree: TreeView, { distributions }: Wheel): boolean {
  return (
    distributions.length > 0 &&
    distributions.every(({ runfilesPath }) => {
      // A new RECORD comes in a directory with a new name, so this file needs no watching.
      const record = tree.peekText(`${runfilesPath}/RECORD`);
      return Boolean(record?.includes('/METADATA')) && !/\.(so|dylib)\b/.test(record ?? '');
    })
  );
}

/**
 * The wheels that have to be imported from the runfiles: Python's runfiles library, which up to
 * 1.7 finds the root from its own file, and its users, whose repository it takes from theirs.
 */
export function findRunfilesUsers(tree: TreeView, wheels: Wheel[]): Wheel[] {
  const isLibrary = ({ name }: Distribution): boolean => name === 'bazel-runfiles';
  if (!wheels.some(({ distributions }) => distributions.some(isLibrary))) return [];
  const isUser = (distribution: Distribution): boolean =>
    isLibrary(distribution) ||
    readHeader(tree, distribution, 'Requires-Dist').some((requirement) =>
      /^bazel[-_.]+runfiles(?![-\w.])/i.test(requirement),
    );
  return wheels.filter(
    ({ order, distributions }) =>
      order >= 0 && distributions.length > 0 && distributions.every(isUser),
  );
}

function findDistributions(tree: TreeView, root: string): Distribution[] {
  const distributions: Distribution[] = [];
  for (const entry of tree.list(root).keys()) {
    if (!entry.endsWith('-info')) continue;
    const stem = /^(.+?)(?:-py\d.*\.egg|\.egg|\.dist)-info$/.exec(entry)?.[1];
    if (!stem) continue;
    // Old tools left dashes in the name, so the version starts at the last dash before a digit.
    const [, name = stem, version = ''] = /^(.+)-(v?\d.*)$/.exec(stem) ?? [];
    const runfilesPath = childPath(root, entry);
    distributions.push({
      name: normalizeName(name),
      version,
      runfilesPath,
      repository: tree.ownerOf(runfilesPath),
    });
  }
  return distributions;
}
