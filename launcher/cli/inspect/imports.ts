import { statIfAny } from '../../base/files.js';
import { childKey } from '../../base/keys.js';
import { keyAt } from '../../plan/venv/merge.js';
import type { Place } from '../../plan/venv/place.js';
import type { Inspected } from './binary.js';
import type { Facts } from './facts.js';
import { sysPathOf } from './sys-path.js';

export interface ImportReport {
  module: string;
  kind: 'built-in' | 'module' | 'package' | 'namespace' | 'missing';
  /** The file that Python will run. */
  file?: string;
  /** Where a package's submodules come from. */
  folders: string[];
  /** Files of the same module name that lose. */
  hides: string[];
}

type Location = Place | string;
type Found = Pick<ImportReport, 'kind' | 'file'> & { locations: Location[] };

/** Follows Python's search on the plan alone, so no `__init__.py` runs, nor can change `__path__`. */
export function traceImport(inspected: Inspected, facts: Facts, module: string): ImportReport {
  const { tree, plan } = inspected;
  const suffixes = [...facts.extensionSuffixes, '.py', '.pyc'];
  const aliases = new Map(plan.aliases);
  const child = (folder: Location, name: string): Location => {
    if (typeof folder === 'string') return `${folder}/${name}`;
    const isRoot = folder.base === 'runfiles' && !folder.path;
    return {
      base: folder.base,
      path: (isRoot && aliases.get(name)) || childKey(folder.path, name),
    };
  };
  const keyOf = ({ base, path }: Place): string | undefined =>
    base === 'venv' ? keyAt(plan.layout, path) : path;
  const onDisk = (location: Location): string | undefined => {
    if (typeof location === 'string') return location;
    const key = keyOf(location);
    return key === undefined || tree.isMadeUp(key) ? undefined : tree.pathOf(key);
  };
  const isFolder = (location: Location): boolean =>
    (typeof location !== 'string' &&
      location.base === 'venv' &&
      plan.layout.get(location.path)?.kind === 'folder') ||
    statIfAny(onDisk(location) ?? '')?.isDirectory() === true;
  const filesOf = (folder: Location, stem: string): string[] =>
    suffixes
      .flatMap((suffix) => onDisk(child(folder, stem + suffix)) ?? [])
      .filter((file) => statIfAny(file)?.isFile());
  const isMadeUp = (folder: Location): boolean =>
    typeof folder !== 'string' && tree.isMadeUp(`${keyOf(folder)}/__init__.py`);

  const search = (locations: Location[], name: string): Found => {
    const portions: Location[] = [];
    for (const location of locations) {
      const folder = child(location, name);
      const [[init], [file]] = [filesOf(folder, '__init__'), filesOf(location, name)];
      // A made-up package is merged into the real one, where a plain folder would be dropped.
      const merged = portions.some(isMadeUp) ? portions : [];
      if (init) return { kind: 'package', file: init, locations: [...merged, folder] };
      if (file) return { kind: 'module', file, locations: [] };
      if (isFolder(folder)) portions.push(folder);
    }
    return { kind: portions.length ? 'namespace' : 'missing', locations: portions };
  };

  const names = module.split('.');
  const roots = sysPathOf(inspected, facts).map(({ place }) => place);
  const start: Found = { kind: 'missing', locations: roots };
  const found: Found = facts.builtins.includes(module)
    ? { kind: 'built-in', locations: [] }
    : names.reduce((parent, name) => search(parent.locations, name), start);
  // The wheels as they are in runfiles, those that lost included.
  const wheels = [...plan.spec.imports, ...plan.wheels.map(({ key }) => key)];
  const rivals = [...roots, ...wheels.map((path): Place => ({ base: 'runfiles', path }))].flatMap(
    (root) => {
      const parent = names.slice(0, -1).reduce(child, root);
      const name = names.at(-1) ?? '';
      return [...filesOf(child(parent, name), '__init__'), ...filesOf(parent, name)];
    },
  );
  const sourcesOf = (location: Location): string[] => {
    const path = onDisk(location);
    if (path || typeof location === 'string') return path ? [path] : [];
    const inWheels = plan.wheels.map(({ key }) => [key, ...names].join('/'));
    return inWheels.filter((key) => tree.isFolder(key)).map((key) => tree.pathOf(key));
  };
  return {
    module,
    kind: found.kind,
    file: found.file,
    folders: found.locations.flatMap(sourcesOf),
    hides: [...new Set(rivals)].filter((file) => file !== found.file),
  };
}
