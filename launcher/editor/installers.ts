import { posix } from 'node:path';
import { COMMAND } from '../base/command-name.js';
import { isWithin, parentPath } from '../base/relative-paths.js';
import type { Plan } from '../plan/plan.js';
import { sitePackagesOf, type Layout } from '../plan/venv/merge.js';
import type { Wheel } from '../plan/wheels/wheels.js';
import type { Tree } from '../read/tree/tree.js';
import { textFile, type Item } from '../start/venv/items.js';
import STALE from './stale.py';

// Installers open these for writing, and do not remove them first.
const REWRITTEN = /\/site-packages\/([^/]+\.(dist|egg)-info(\/|$)|[^/]+\.(pth|egg-link)$)/;
const PIP = `import importlib.util, runpy, sys
if not importlib.util.find_spec("pip"):
    sys.exit('This venv has no pip yet; "python -m ensurepip" adds it.')
runpy.run_module("pip", run_name="__main__", alter_sys=True)
`;

/** Whether this path in the venv has to be a file of its own, which shares nothing. */
export function isRewritten(path: string): boolean {
  return REWRITTEN.test(path);
}

/** With no pip in `bin`, the next one on PATH would install into its own Python. */
export function addPip(layout: Layout): void {
  for (const path of ['bin/pip', 'bin/pip3']) {
    if (!layout.has(path)) layout.set(path, { kind: 'script', source: Buffer.from(PIP) });
  }
}

/** rules_python leaves RECORD out, and pip neither upgrades nor removes a package without one. */
export function missingRecords(plan: Plan): [string, Item][] {
  const site = sitePackagesOf(plan.libName);
  return plan.wheels.flatMap((wheel): [string, Item][] => {
    const [only, ...others] = wheel.distributions;
    const record = `${site}/${posix.basename(only?.runfilesPath ?? '')}/RECORD`;
    const hasDirectory = plan.layout.get(parentPath(record))?.kind === 'directory';
    if (!only?.runfilesPath.endsWith('.dist-info') || others.length || !hasDirectory) return [];
    if (plan.layout.has(record)) return [];
    const rows = [...pathsOf(wheel, plan.layout), record].map((path) => {
      const name = posix.relative(`/${site}`, `/${path}`);
      return `${/[",\r\n]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name},,\n`;
    });
    return [[record, textFile(rows.join(''))]];
  });
}

/** A start-up file that notices when a build has changed the wheels behind the symlinks. */
export function stalenessWarning(tree: Tree, plan: Plan, root: string): [string, Item][] {
  const site = sitePackagesOf(plan.libName);
  // A directory may outlast the files that it has symlinks to.
  const landmarks = plan.wheels.flatMap(({ distributions }) =>
    distributions.flatMap(({ runfilesPath }) => {
      const [file] = tree.list(runfilesPath).keys();
      return file ? `${root}/${runfilesPath}/${file}` : [];
    }),
  );
  if (!landmarks.length) return [];
  return [
    [`${site}/_pylaunch_stale.py`, textFile(STALE.replace('%command%', COMMAND))],
    [`${site}/00-pylaunch-stale.pth`, textFile('import _pylaunch_stale\n')],
    ['.pylaunch/wheels', textFile(landmarks.join('\0'))],
  ];
}

function pathsOf({ runfilesPath, schemes }: Wheel, layout: Layout): string[] {
  const directories = [runfilesPath, ...schemes.map(([, directory]) => directory)];
  const paths: string[] = [];
  layout.forEach((node, path) => {
    if (
      node.kind === 'symlink' &&
      directories.some((directory) => isWithin(node.runfilesPath, directory))
    )
      paths.push(path);
  });
  return paths;
}
