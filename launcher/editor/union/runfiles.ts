import { readlinkSync } from 'node:fs';
import { REPO_MAPPING_KEY } from '../../../runfiles/repo-mapping.js';
import { parentKey, repositoryOf } from '../../base/keys.js';
import type { Progress } from '../../base/progress.js';
import { PLAN_SUFFIX } from '../../plan/file/format.js';
import { directoriesOf } from '../../plan/wheels/wheels.js';
import { walk } from '../../read/tree/walk.js';
import { DIRECTORY, textFile, type Item } from '../../start/venv/items.js';
import { requireUtf8 } from '../../binary/assemble-venv.js';
import type { Participant } from './participants.js';
import type { SharedWheels } from './wheels.js';

/** Runfiles keys with the files that they lead to. */
export type Links = Map<string, string>;

// In a venv inside the workspace, they would make packages that `//...` matches.
const BUILD_FILES = ['BUILD', 'BUILD.bazel'];

/**
 * The runfiles of all participants, with no `__init__.py` that Bazel made up. Each wheel is read in
 * one participant's tree only, so the time grows with the first-party files of each and not with
 * its wheels.
 * @param withPython Whether the first participant's in-build interpreter belongs to them.
 */
export function gatherLinks(
  participants: Participant[],
  { supplied, present }: SharedWheels,
  withPython: boolean,
  progress: Progress,
): Links {
  const links: Links = new Map();
  participants.forEach((participant, index) => {
    progress('Reading the runfiles', index, participants.length);
    const { tree } = participant;
    const own = new Set(directoriesOf(supplied.get(participant) ?? []));
    const skipped = new Set([
      ...directoriesOf(present.get(participant) ?? []).filter((key) => !own.has(key)),
      // Before Bazel 8, every other repository is here a second time.
      `${participant.spec.workspace}/external`,
      ...launchKeys(participant),
      ...(withPython && index === 0 ? [] : pythonKeys(participant)),
    ]);
    const isWanted = (key: string): boolean => {
      if (skipped.has(key)) return false;
      requireUtf8(tree, key);
      return true;
    };
    walk(tree, '', {
      directory: isWanted,
      file(key, name, kind) {
        if (!isWanted(key) || links.has(key) || BUILD_FILES.includes(name)) return;
        if (kind === 'link') links.set(key, readlinkSync(tree.pathOf(key)));
        // Among links, a plain file is made up, or was left by a run.
        else if (!tree.keepsLinks) links.set(key, tree.pathOf(key));
      },
    });
  });
  return links;
}

/**
 * The tree of these links. Where one binary has a file and another a directory, the directory wins.
 */
export function treeItems(links: Links, participants: Participant[]): Map<string, Item> {
  const items = new Map<string, Item>();
  const addDirectory = (key: string): void => {
    if (items.has(key)) return;
    if (key) addDirectory(parentKey(key));
    items.set(key, DIRECTORY);
  };
  for (const key of links.keys()) addDirectory(parentKey(key));
  for (const [key, target] of links) if (!items.has(key)) items.set(key, { kind: 'link', target });
  const mapping = participants.flatMap(
    ({ tree }) => tree.readText(REPO_MAPPING_KEY)?.split('\n') ?? [],
  );
  const lines = [...new Set(mapping.filter(Boolean))].sort().map((line) => `${line}\n`);
  if (lines.length) items.set(REPO_MAPPING_KEY, textFile(lines.join('')));
  return items;
}

/** What serves only the launch of this binary. */
function launchKeys({ spec, landmark }: Participant): string[] {
  const secondStage = landmark === spec.main ? [] : [landmark];
  const builtSite = spec.builtVenv ? [spec.builtVenv.sitePackages] : [];
  const own = [spec.key, spec.key + PLAN_SUFFIX];
  return ['MANIFEST', REPO_MAPPING_KEY, ...own, ...secondStage, ...builtSite];
}

function pythonKeys({ spec }: Participant): string[] {
  const repository = repositoryOf(spec.python);
  const isApart =
    spec.python.includes('/') && ![spec.workspace, spec.repository].includes(repository);
  return [...(isApart ? [repository] : []), ...(spec.builtVenv ? [spec.builtVenv.root] : [])];
}
