import { readlinkSync } from 'node:fs';
import { REPO_MAPPING_PATH } from '../../../runfiles/repo-mapping.js';
import { parentPath, repositoryOf } from '../../base/relative-paths.js';
import type { Progress } from '../../base/progress.js';
import { PLAN_SUFFIX } from '../../plan/file/format.js';
import { directoriesOf } from '../../plan/wheels/wheels.js';
import { walk } from '../../read/tree/walk.js';
import { DIRECTORY, textFile, type Item } from '../../start/venv/items.js';
import { requireUtf8 } from '../../binary/assemble-venv.js';
import type { Participant } from './participants.js';
import type { SharedWheels } from './wheels.js';

/** Runfiles paths with the files that they lead to. */
export type Symlinks = Map<string, string>;

// In a venv inside the workspace, they would make packages that `//...` matches.
const BUILD_FILES = ['BUILD', 'BUILD.bazel'];

/**
 * The runfiles of all participants, with no implicit `__init__.py`. Each wheel is read in
 * one participant's tree only, so the time grows with the first-party files of each and not with
 * its wheels.
 * @param withPython Whether the first participant's in-build interpreter belongs to them.
 */
export function gatherSymlinks(
  participants: Participant[],
  { supplied, present }: SharedWheels,
  withPython: boolean,
  progress: Progress,
): Symlinks {
  const symlinks: Symlinks = new Map();
  participants.forEach((participant, index) => {
    progress('Reading the runfiles', index, participants.length);
    const { tree } = participant;
    const own = new Set(directoriesOf(supplied.get(participant) ?? []));
    const skipped = new Set([
      ...directoriesOf(present.get(participant) ?? []).filter(
        (runfilesPath) => !own.has(runfilesPath),
      ),
      // Before Bazel 8, every other repository is here a second time.
      `${participant.spec.workspace}/external`,
      ...launchPaths(participant),
      ...(withPython && index === 0 ? [] : pythonPaths(participant)),
    ]);
    const isWanted = (runfilesPath: string): boolean => {
      if (skipped.has(runfilesPath)) return false;
      requireUtf8(tree, runfilesPath);
      return true;
    };
    walk(tree, '', {
      directory: isWanted,
      file(runfilesPath, name, kind) {
        if (!isWanted(runfilesPath) || symlinks.has(runfilesPath) || BUILD_FILES.includes(name))
          return;
        if (kind === 'symlink') symlinks.set(runfilesPath, readlinkSync(tree.pathOf(runfilesPath)));
        // Among symlinks, a plain file is an implicit `__init__.py`, or was left by a run.
        else if (!tree.keepsSymlinks) symlinks.set(runfilesPath, tree.pathOf(runfilesPath));
      },
    });
  });
  return symlinks;
}

/**
 * The tree of these symlinks. Where one binary has a file and another a directory, the directory
 * wins.
 */
export function treeItems(symlinks: Symlinks, participants: Participant[]): Map<string, Item> {
  const items = new Map<string, Item>();
  const addDirectory = (runfilesPath: string): void => {
    if (items.has(runfilesPath)) return;
    if (runfilesPath) addDirectory(parentPath(runfilesPath));
    items.set(runfilesPath, DIRECTORY);
  };
  for (const runfilesPath of symlinks.keys()) addDirectory(parentPath(runfilesPath));
  for (const [runfilesPath, target] of symlinks)
    if (!items.has(runfilesPath)) items.set(runfilesPath, { kind: 'symlink', target });
  const mapping = participants.flatMap(
    ({ tree }) => tree.readText(REPO_MAPPING_PATH)?.split('\n') ?? [],
  );
  const lines = [...new Set(mapping.filter(Boolean))].sort().map((line) => `${line}\n`);
  if (lines.length) items.set(REPO_MAPPING_PATH, textFile(lines.join('')));
  return items;
}

/** What serves only the launch of this binary. */
function launchPaths({ spec, landmark }: Participant): string[] {
  const secondStage = landmark === spec.main ? [] : [landmark];
  const builtSite = spec.builtVenv ? [spec.builtVenv.sitePackages] : [];
  const own = [spec.runfilesPath, spec.runfilesPath + PLAN_SUFFIX];
  return ['MANIFEST', REPO_MAPPING_PATH, ...own, ...secondStage, ...builtSite];
}

function pythonPaths({ spec }: Participant): string[] {
  const repository = repositoryOf(spec.python);
  const isApart =
    spec.python.includes('/') && ![spec.workspace, spec.repository].includes(repository);
  return [...(isApart ? [repository] : []), ...(spec.builtVenv ? [spec.builtVenv.root] : [])];
}
