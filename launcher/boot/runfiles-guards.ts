import { existsSync, readFileSync } from 'node:fs';
import { settingsKeyOf } from '../plan/open.js';
import type { Plan } from '../plan/plan.js';
import { posixChecksum } from '../script/checksum.js';
import type { Guards, Watched } from '../script/guards.js';
import { quote, quoteAll } from '../script/quote.js';
import { isSameFile, statIfAny } from '../support/files.js';
import type { Resolved } from './resolve.js';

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
  const settings = tree.pathOf(settingsKeyOf(plan.spec));
  guards.about('the binary or its settings');
  guards.pin(binary);
  guards.pin(settings);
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
    guardContents(guards, resolved, plan, [binary, settings]);
}

/** A whole second means that an archive set the dates, and perhaps the next one sets the same. */
function guardContents(
  guards: Guards,
  { tree, binary }: Resolved,
  plan: Plan,
  files: string[],
): void {
  const stage = binary.fields.stage2_bootstrap;
  const present = [...files, ...(stage ? [tree.pathOf(stage)] : [])].filter((file) =>
    existsSync(file),
  );
  const sums = present.map((file) => `${posixChecksum(readFileSync(file))} ${file}`).join('\n');
  // cksum escapes some names, and not every container has it.
  if (!/[\\\n]/.test(present.join())) {
    guards.require(
      `! _pl_found=$(command -p cksum ${quoteAll(present)} 2>/dev/null) || [ "$_pl_found" = ${quote(sums)} ]`,
    );
  }
  for (const { key } of plan.wheels.flatMap((wheel) => wheel.distributions)) {
    guards.require(`[ -e ${quote(tree.pathOf(key))} ]`);
  }
}
