import { readlinkSync } from 'node:fs';
import { REPO_MAPPING_KEY } from '../../../runfiles/repo-mapping.js';
import { childKey, parentKey, repositoryOf } from '../../base/keys.js';
import type { Progress } from '../../cli/print/progress.js';
import { PLAN_SUFFIX } from '../../plan/file/format.js';
import { foldersOf } from '../../plan/wheels/wheels.js';
import { FOLDER, textFile, type Item } from '../../start/venv/items.js';
import { requireUtf8 } from '../unfold.js';
import type { Member } from './members.js';
import type { SharedWheels } from './wheels.js';

/** Runfiles keys with the files that they lead to. */
export type Links = Map<string, string>;

// In a venv inside the workspace, they would make packages that `//...` matches.
const BUILD_FILES = ['BUILD', 'BUILD.bazel'];

/**
 * The runfiles of all members, with no `__init__.py` that Bazel made up. Each wheel is read in one
 * member's tree only, so the time grows with the first-party files of each and not with its wheels.
 * @param withPython Whether the first member's in-build interpreter belongs to them.
 */
export function gatherLinks(
  members: Member[],
  { supplied, present }: SharedWheels,
  withPython: boolean,
  progress: Progress,
): Links {
  const links: Links = new Map();
  members.forEach((member, index) => {
    progress('Reading the runfiles', index, members.length);
    const { tree } = member;
    const own = new Set(foldersOf(supplied.get(member) ?? []));
    const skipped = new Set([
      ...foldersOf(present.get(member) ?? []).filter((key) => !own.has(key)),
      // Before Bazel 8, every other repository is here a second time.
      `${member.spec.workspace}/external`,
      ...launchKeys(member),
      ...(withPython && index === 0 ? [] : pythonKeys(member)),
    ]);
    const visit = (folder: string): void => {
      tree.list(folder).forEach((kind, name) => {
        const key = childKey(folder, name);
        if (skipped.has(key)) return;
        requireUtf8(tree, key);
        if (kind === 'folder') return visit(key);
        if (links.has(key) || BUILD_FILES.includes(name)) return;
        if (kind === 'link') links.set(key, readlinkSync(tree.pathOf(key)));
        // Among links, a plain file is made up, or was left by a run.
        else if (!tree.keepsLinks) links.set(key, tree.pathOf(key));
      });
    };
    visit('');
  });
  return links;
}

/** The tree of these links. Where one binary has a file and another a folder, the folder wins. */
export function treeItems(links: Links, members: Member[]): Map<string, Item> {
  const items = new Map<string, Item>();
  const addFolder = (key: string): void => {
    if (items.has(key)) return;
    if (key) addFolder(parentKey(key));
    items.set(key, FOLDER);
  };
  for (const key of links.keys()) addFolder(parentKey(key));
  for (const [key, target] of links) if (!items.has(key)) items.set(key, { kind: 'link', target });
  const mapping = members.flatMap(({ tree }) => tree.readText(REPO_MAPPING_KEY)?.split('\n') ?? []);
  const lines = [...new Set(mapping.filter(Boolean))].sort().map((line) => `${line}\n`);
  if (lines.length) items.set(REPO_MAPPING_KEY, textFile(lines.join('')));
  return items;
}

/** What serves only the launch of this binary. */
function launchKeys({ spec, landmark }: Member): string[] {
  const secondStage = landmark === spec.main ? [] : [landmark];
  const builtSite = spec.builtVenv ? [spec.builtVenv.sitePackages] : [];
  const own = [spec.key, spec.key + PLAN_SUFFIX];
  return ['MANIFEST', REPO_MAPPING_KEY, ...own, ...secondStage, ...builtSite];
}

function pythonKeys({ spec }: Member): string[] {
  const repository = repositoryOf(spec.python);
  const isApart =
    spec.python.includes('/') && ![spec.workspace, spec.repository].includes(repository);
  return [...(isApart ? [repository] : []), ...(spec.builtVenv ? [spec.builtVenv.root] : [])];
}
