import { posix } from 'node:path';
import { parentPath, toRelativePath } from '../base/relative-paths.js';
import type { PythonTraits } from '../locks/python-traits.js';
import { sitePackagesOf } from '../plan/venv/merge.js';
import { childOf, idOfLocation, LaunchFiles, type Location } from './files.js';
import type { Inspected } from './inspect.js';

export interface PathEntry {
  place: Location;
  source: string;
}

export interface StartupFile {
  name: string;
  /** Its `import` lines. */
  code: string;
  entries: PathEntry[];
}

const CODE_LINE = /^import[ \t]/;

/** The program's sys.path, less the caller's PYTHONPATH and what `import` lines in .pth files add. */
export function sysPathOf(inspected: Inspected, traits: PythonTraits): PathEntry[] {
  const { plan, interpreter } = inspected;
  const { spec, imports, entry } = plan;
  const files = new LaunchFiles(inspected);
  const staying = new Set(plan.wheels.map(({ runfilesPath }) => runfilesPath));
  const inRunfiles = (path: string, source: string): PathEntry => ({
    place: { base: 'runfiles', path },
    source,
  });
  const root = (path: string): PathEntry => {
    if (staying.has(path)) return inRunfiles(path, 'wheel in the runfiles');
    const other = path ? 'repository' : 'runfiles root';
    return inRunfiles(path, spec.imports.includes(path) ? 'imports' : other);
  };
  const site: Location = { base: 'venv', path: sitePackagesOf(plan.libName) };
  const ours = [...imports.before.map(root), { place: site, source: 'wheels' }];
  ours.push(...imports.after.map(root));

  const directory = parentPath(entry.file ?? '');
  const main =
    directory && !hasFlag(inspected, 'I') ? [inRunfiles(directory, "main file's folder")] : [];
  const isMainFirst = variablesOf(inspected).PYTHONSAFEPATH === '';
  const isListed = isMainFirst || [...imports.before, ...imports.after].includes(directory);
  if ((interpreter.version[1] ?? 0) < 11 && !isListed) {
    const at = ours.findIndex(({ place }) => idOfLocation(place) === 'runfiles:');
    ours.splice(at, 0, ...main);
  }

  const added = (from: Location): PathEntry[] =>
    startupFilesIn(files, from).flatMap(({ entries }) => entries);
  const withAdded = (place: string): PathEntry[] => [
    { place, source: "interpreter's packages" },
    ...added(place),
  ];
  const { outer, system } = ownPackagesOf(inspected, traits);
  const entries = [
    ...traits.stdlib.map((place) => ({ place, source: 'standard library' })),
    ...ours,
    // The hook adds the outer venv, and it runs before the wheels' own start-up files.
    ...outer.flatMap(withAdded),
    ...added(site),
    ...system.flatMap(withAdded),
  ];
  const seen = new Set<string>();
  const isNew = ({ place }: PathEntry): boolean => seen.size < seen.add(idOfLocation(place)).size;
  return [...(isMainFirst ? main : []), ...entries.filter(isNew)];
}

/** The .pth files of a site-packages directory, in the order in which Python reads them. */
export function startupFilesIn(files: LaunchFiles, site: Location): StartupFile[] {
  const locate = (line: string): Location | undefined => {
    if (typeof site === 'string') return posix.resolve(site, line);
    if (line.startsWith('/')) return posix.resolve(line);
    const path = toRelativePath(`${site.path}/${line}`);
    return path ? { base: site.base, path } : undefined;
  };
  const names = files.list(site).filter((name) => name.endsWith('.pth'));
  return names.sort().map((name) => {
    const lines = files.readText(childOf(site, name)).split(/\r\n?|\n/);
    const entries = lines
      .filter((line) => line.trim() && !line.startsWith('#') && !CODE_LINE.test(line))
      .flatMap((line) => locate(line.trimEnd()) ?? [])
      .filter((place) => files.isDirectory(place) || files.isFile(place))
      .map((place) => ({ place, source: name }));
    return { name, code: lines.filter((line) => CODE_LINE.test(line)).join('\n'), entries };
  });
}

function ownPackagesOf(
  inspected: Inspected,
  traits: PythonTraits,
): { outer: string[]; system: string[] } {
  const { plan, interpreter } = inspected;
  if (plan.settings.isolated) return { outer: [], system: [] };
  const { PYTHONNOUSERSITE } = variablesOf(inspected);
  const skipsUser = PYTHONNOUSERSITE || hasFlag(inspected, 'Is');
  const system = traits.sitePackages.filter(
    (path) => !skipsUser || path !== traits.userSitePackages,
  );
  return {
    outer: interpreter.outerSitePackages ? [interpreter.outerSitePackages] : [],
    system: interpreter.hasSystemPackages ? system : [],
  };
}

function variablesOf({ plan, interpreter }: Inspected): Record<string, string> {
  return { ...interpreter.wrapper?.env, ...plan.settings.env };
}

function hasFlag({ plan, interpreter }: Inspected, letters: string): boolean {
  const flags = [interpreter.wrapper?.flags ?? [], plan.spec.interpreterArgs];
  const pattern = new RegExp(`^-[bBdEiIOPqsSuv]*[${letters}]`);
  return [...flags, plan.settings.interpreterArgs].flat().some((flag) => pattern.test(flag));
}
