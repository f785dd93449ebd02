import { childKey, isWithin, nameOf, parentKey } from '../../base/keys.js';
import type { Spec } from '../../read/spec/spec.js';
import type { TreeView } from '../../read/tree/view.js';
import { readHeader, type Distribution } from './metadata.js';

/** An import root whose files are linked into the venv. */
export interface Wheel {
  /** The directory that is merged into site-packages. */
  key: string;
  /** Its place in the import order. */
  order: number;
  distributions: Distribution[];
  /** Other directories to merge, by their path in the venv. */
  schemes: [venvPath: string, key: string][];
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
    const { root, sitePackages: key } = spec.builtVenv;
    // rules_python has laid this one out as a venv already, so its root merges into ours.
    wheels.push({
      key,
      order: -1,
      distributions: findDistributions(tree, key),
      schemes: [['', root]],
    });
  }
  [...new Set(spec.imports)].forEach((key, order) => {
    const distributions = findDistributions(tree, key);
    if (nameOf(key) === 'site-packages' && tree.isDirectory(key)) {
      wheels.push({ key, order, distributions, schemes: findSchemes(tree, spec, key) });
    } else if (
      distributions.some((each) => isInstalled(tree, each)) &&
      // The program's own code has to stay beneath the runfiles root to find its repository.
      !isWithin(spec.main ?? spec.key, key)
    ) {
      wheels.push({ key, order, distributions, schemes: [] });
    }
  });
  return wheels;
}

/** Metadata that someone wrote for their own code has neither of an installed wheel's files. */
function isInstalled(tree: TreeView, { key }: Distribution): boolean {
  const names = key.endsWith('.dist-info') ? tree.list(key) : undefined;
  return ['WHEEL', 'RECORD'].some((name) => names?.has(name));
}

/** The import roots that are no wheels, but have metadata. Only their scripts go into the venv. */
export function findRootsWithMetadata(tree: TreeView, spec: Spec, wheels: Wheel[]): Wheel[] {
  const wheelKeys = new Set(wheels.map(({ key }) => key));
  return [...new Set(spec.imports)].flatMap((key, order) => {
    const all = wheelKeys.has(key) ? [] : findDistributions(tree, key);
    const distributions = all.filter((each) => each.key.endsWith('.dist-info'));
    return distributions.length
      ? [{ key, order, distributions, schemes: [], staysInRunfiles: true }]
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
      childKey(parentKey(site), name),
    ]).filter(([, directory]) => tree.isDirectory(directory));
  }
  // Such a directory may also belong to an interpreter, or lie among the program's own code.
  const others = [spec.key, spec.main ?? spec.key, ...spec.imports.filter((key) => key !== site)];
  const isShared =
    tree.kindOf(`${parentKey(site)}/os.py`) ?? others.some((key) => isWithin(key, prefix));
  return isShared ? [] : [['', prefix]];
}

/**
 * The directories beside site-packages that a RECORD names as `../NAME/`, as rules_pycross writes
 * it.
 */
export function recordedNeighbours(tree: TreeView, wheel: Wheel): string[] {
  const beside = wheel.schemes
    .map(([, directory]) => directory)
    .filter((directory) => parentKey(directory) === parentKey(wheel.key));
  if (!beside.length) return [];
  const records = wheel.distributions.map(({ key }) => tree.peekText(`${key}/RECORD`) ?? '');
  const named = new Set(records.flatMap((text) => text.match(NEIGHBOUR_IN_RECORD) ?? []));
  return beside.filter((directory) => named.has(`../${nameOf(directory)}/`));
}

export function directoriesOf(wheels: Wheel[]): string[] {
  return wheels.flatMap(({ key, schemes, staysInRunfiles }) => [
    ...(staysInRunfiles ? [] : [key]),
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
    distributions.every(({ key }) => {
      // A new RECORD comes in a directory with a new name, so this file needs no watching.
      const record = tree.peekText(`${key}/RECORD`);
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
    const key = childKey(root, entry);
    distributions.push({ name: normalizeName(name), version, key, repository: tree.ownerOf(key) });
  }
  return distributions;
}
