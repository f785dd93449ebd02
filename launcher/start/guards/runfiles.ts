import { existsSync, readFileSync } from 'node:fs';
import { isSameFile, statIfAny } from '../../base/files.js';
import { quote, quoteAll } from '../../base/quote.js';
import type { Plan } from '../../plan/plan.js';
import { settingsKeysOf } from '../../read/program.js';
import type { Tree } from '../../read/tree/tree.js';
import type { Resolved } from '../resolve-binary.js';
import { posixChecksum } from './checksum.js';
import type { Guards, Watched } from './guards.js';
import LISTS from './lists.sh';

const MAX_SUMMED_BYTES = 1 << 20;
const MAX_SUMMED_FILES = 2000;

/** This is the same binary, and the search for runfiles would end in the same place. */
export function guardIdentity(
  guards: Guards,
  resolved: Resolved,
  binary: string,
  near: string,
): void {
  const { located, spec, tree } = resolved;
  const { variable, directory } = located;
  guards.require(`[ "$_pl_self" -ef ${quote(binary)} ] && [ "$_pl_near" -ef ${quote(near)} ]`);
  guards.about("the caller's runfiles");
  const given = `"\${${variable ?? 'RUNFILES_DIR'}-}"`;
  if (variable) {
    guards.require(`[ ${given} ${existsSync(directory) ? '-ef' : '='} ${quote(directory)} ]`);
  } else {
    const holdsBinary = `[ ${given}${quote(`/${spec.key}`)} -ef "$_pl_self" ]`;
    guards.require(`! ${holdsBinary} || [ ${given} -ef ${quote(tree.root)} ]`);
  }
}

/** Nothing that the planner read has changed. */
export function guardRunfiles(
  guards: Guards,
  resolved: Resolved,
  plan: Plan,
  binary: string,
): void {
  const { tree, located, landmark, cachedTree } = resolved;
  const settings = settingsKeysOf(plan.spec).map((key) => tree.pathOf(key));
  guards.about('the binary or its settings');
  guards.pin(binary);
  for (const file of settings) guards.pin(file);
  // A change of imports alone changes only these.
  for (const key of resolved.specSources ?? []) guards.pin(tree.pathOf(key));
  guards.about('the runfiles');
  guards.require(`[ -e ${quote(tree.pathOf(plan.entry.file ?? landmark))} ]`);
  if (cachedTree) guards.require(`[ ! -e ${quote(`${located.directory}/${landmark}`)} ]`);
  // Bazel rewrites the manifest whenever it changes the tree. A copy of both is not kept in step.
  const manifest = located.manifest;
  const isManaged =
    cachedTree || (tree.keepsLinks && isSameFile(`${tree.root}/MANIFEST`, `${tree.root}_manifest`));
  guards.pin(isManaged && manifest ? manifest : tree.root);
  const inputs: Watched[] = [...tree.filesRead].map((path) => ({ path }));
  // The manifest has only one line for a linked folder, whatever is in it.
  const isWatched = (key: string): boolean => !isManaged || tree.isLinked(key);
  for (const path of tree.foldersProbed) if (isWatched(path)) inputs.push({ path });
  tree.listings.forEach((listing, key) => {
    if (!isWatched(key)) return;
    const entries = [...listing.keys()].filter((name) => !name.startsWith('.')).length;
    inputs.push({ path: key || '.', entries });
  });
  guards.watchInputs(tree.root, inputs);
  if ((statIfAny(binary)?.mtimeMs ?? 1) % 1000 === 0)
    guardContents(guards, tree, cachedTree && manifest ? [binary, manifest] : [binary]);
}

/** A whole second means that an archive set the dates, and perhaps the next one sets the same. */
function guardContents(guards: Guards, tree: Tree, pinned: string[]): void {
  const files = [...tree.filesRead].map((key) => tree.pathOf(key));
  // cksum escapes some names, and reading every large library would slow each start.
  const isSummed = (file: string): boolean =>
    !/[\\\n]/.test(file) && (statIfAny(file)?.size ?? Infinity) < MAX_SUMMED_BYTES;
  const summed = [...pinned, ...files].filter(isSummed).slice(0, MAX_SUMMED_FILES);
  const sums = summed.map((file) => `${posixChecksum(readFileSync(file))} ${file}`).join('\n');
  // Not every container has cksum.
  if (summed.length) {
    guards.require(
      `! _pl_found=$(command -p cksum ${quoteAll(summed)} 2>/dev/null) || [ "$_pl_found" = ${quote(sums)} ]`,
    );
  }
  guards.define(LISTS);
  tree.listings.forEach((listing, key) => {
    const names = [...listing.keys()].filter((name) => !name.startsWith('.'));
    guards.require(
      `_pl_lists ${quote(tree.pathOf(key))} ${names.length} ${quote(`/${names.join('/')}/`)}`,
    );
  });
}
