import { posix } from 'node:path';
import { parentKey, toKey } from '../../base/keys.js';
import { sitePackagesOf } from '../../plan/venv/merge.js';
import type { Place } from '../../plan/venv/place.js';
import type { Inspected } from './binary.js';
import type { Facts } from './facts.js';

export interface PathEntry {
  /** A string is an absolute path outside the runfiles and the venv. */
  place: Place | string;
  source: string;
}

/** The program's sys.path, less the caller's PYTHONPATH and what `import` lines in .pth files add. */
export function sysPathOf(inspected: Inspected, facts: Facts): PathEntry[] {
  const { plan, interpreter } = inspected;
  const { spec, settings, imports, entry } = plan;
  const root = (path: string): PathEntry => ({
    place: { base: 'runfiles', path },
    source: spec.imports.includes(path) ? 'imports' : path ? 'repository' : 'runfiles root',
  });
  const after = imports.after.map(root);
  const folder = parentKey(entry.file ?? '');
  if (
    (interpreter.version[1] ?? 0) < 11 &&
    folder &&
    ![...imports.before, ...imports.after].includes(folder)
  ) {
    after.splice(-1, 0, {
      place: { base: 'runfiles', path: folder },
      source: "main file's folder",
    });
  }
  const own = [
    interpreter.outerSitePackages ?? [],
    interpreter.hasSystemPackages ? facts.sitePackages : [],
  ];
  return [
    ...facts.stdlib.map((place) => ({ place, source: 'standard library' })),
    ...imports.before.map(root),
    { place: { base: 'venv', path: sitePackagesOf(plan.libName) }, source: 'wheels' },
    ...after,
    ...pthEntries(inspected),
    ...(settings.isolated ? [] : own.flat()).map((place) => ({
      place,
      source: "interpreter's packages",
    })),
  ];
}

function pthEntries({ plan, tree }: Inspected): PathEntry[] {
  const site = sitePackagesOf(plan.libName);
  return [...plan.layout]
    .filter(([path]) => path.endsWith('.pth') && parentKey(path) === site)
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .flatMap(([path, node]) =>
      ((node.kind === 'link' && tree.readText(node.key)) || '')
        .split('\n')
        .map((line) => line.trimEnd())
        .filter((line) => line && !/^(#|import[ \t])/.test(line))
        .flatMap((line): PathEntry | [] => {
          const [source, key] = [posix.basename(path), toKey(`${site}/${line}`)];
          if (line.startsWith('/')) return { place: line, source };
          return key && key !== site ? { place: { base: 'venv', path: key }, source } : [];
        }),
    );
}
