// Decides which files of wheels are copied into the venv, where all others are symlinks.
//
// Tornado, Starlette and Streamlit serve a file only if its real path lies beneath the real path of
// the directory that they serve. In runfiles the directory is real and each file is a symlink, so
// they refuse everything. A copy is never less right than a symlink, so the choice made here can
// only miss a directory, and the setting `copy` covers that.
import { LaunchError } from '../../base/errors.js';
import { childPath, isWithin, nameOf, parentPath } from '../../base/relative-paths.js';
import { isNearName } from '../../base/words.js';
import type { Settings } from '../../read/settings/settings.js';
import type { TreeView } from '../../read/tree/view.js';
import { directoriesBeyondWheel } from '../libraries/loaded.js';
import type { LibraryPlan } from '../libraries/plan.js';
import { directoriesOf, normalizeName, type Wheel } from '../wheels/wheels.js';
import type { Layout } from './merge.js';

/** What is copied of one symlink of the layout. */
export interface Copy {
  /** Runfiles paths, at or beneath the symlink's target. */
  runfilesPaths: string[];
  /** Whether the settings ask for it. Otherwise these are web assets. */
  isRequested: boolean;
}

/** By path in the venv. */
export type Copies = Map<string, Copy>;

/** The parts of a binary's plan that decide what is copied. */
interface Planned {
  settings: Settings;
  wheels: Wheel[];
  layout: Layout;
  libraries: LibraryPlan;
}

/** Programs read the HTML in these, and do not serve it. */
const NEVER_SERVED = new Set(['templates', 'jinja2', 'tests', 'include']);
const MAX_SUGGESTIONS = 5;

/** Throws if the setting `copy` names a distribution that the binary lacks. */
export function checkCopySetting(names: string[], wheels: Wheel[]): void {
  const present = wheels.flatMap(({ distributions }) => distributions.map(({ name }) => name));
  const unknown = names.find((name) => !present.includes(normalizeName(name)));
  if (unknown === undefined) return;
  const wanted = normalizeName(unknown);
  const near = present.filter(
    (name) => isNearName(name, wanted) || name.includes(wanted) || wanted.includes(name),
  );
  throw new LaunchError(
    'bad-settings',
    `"copy" names a distribution that is not among the dependencies: ${unknown}`,
    near.length
      ? `did you mean ${near.slice(0, MAX_SUGGESTIONS).join(' or ')}?`
      : 'add its wheel to deps, or remove the name',
  );
}

/** @param withAssets Whether to look for web assets too, which on disk takes a walk of each wheel. */
export function findCopies(tree: TreeView, plan: Planned, withAssets: boolean): Copies {
  const names = new Set(plan.settings.copy.map(normalizeName));
  const isRequested = ({ distributions }: Wheel): boolean =>
    distributions.some(({ name }) => names.has(name));
  const requested = new Set(directoriesOf(plan.wheels.filter(isRequested)));
  const assets = new Set(withAssets ? findAllAssets(tree, plan) : []);
  const copies: Copies = new Map();
  if (!requested.size && !assets.size) return copies;

  const venvPathsByRunfile = new Map<string, string>();
  plan.layout.forEach((node, path) => {
    if (node.kind !== 'symlink') return;
    const isAsked = findAbove(requested, node.runfilesPath) !== undefined;
    if (isAsked || findAbove(assets, node.runfilesPath))
      copies.set(path, { runfilesPaths: [node.runfilesPath], isRequested: isAsked });
    else venvPathsByRunfile.set(node.runfilesPath, path);
  });
  for (const runfilesPath of assets) {
    const path = venvPathsByRunfile.get(findAbove(venvPathsByRunfile, runfilesPath) ?? '');
    if (!path) continue;
    copies.set(path, {
      runfilesPaths: [...(copies.get(path)?.runfilesPaths ?? []), runfilesPath],
      isRequested: false,
    });
  }
  return copies;
}

function findAllAssets(tree: TreeView, plan: Planned): string[] {
  // From real directories, an rpath would no longer get to the runfiles.
  const { extensions } = plan.libraries;
  const pinned = extensions.filter((each) => directoriesBeyondWheel(each, plan.wheels).length);
  const wheels = plan.wheels.filter(
    ({ runfilesPath }) => !pinned.some(({ name }) => isWithin(name, runfilesPath)),
  );
  return directoriesOf(wheels).flatMap((top) => findAssetsIn(tree, top));
}

/** The largest directories that have HTML, JavaScript or CSS beneath them, and no code. */
function findAssetsIn(tree: TreeView, directory: string): string[] {
  if (NEVER_SERVED.has(nameOf(directory)) || !tree.contentsOf(directory).hasWebFiles) return [];
  return [...tree.list(directory).keys()].flatMap((name) => {
    const runfilesPath = childPath(directory, name);
    if (NEVER_SERVED.has(name) || name.endsWith('-info') || !tree.isDirectory(runfilesPath))
      return [];
    const { hasCode, hasWebFiles } = tree.contentsOf(runfilesPath);
    return hasCode ? findAssetsIn(tree, runfilesPath) : hasWebFiles ? runfilesPath : [];
  });
}

/** The runfiles path itself if it is among these, or else the nearest directory above it that is. */
function findAbove(
  runfilesPaths: { has(runfilesPath: string): boolean },
  runfilesPath: string,
): string | undefined {
  for (let above = runfilesPath; above; above = parentPath(above))
    if (runfilesPaths.has(above)) return above;
  return undefined;
}
