import { realpathSync } from 'node:fs';
import { isSameFile } from '../base/files.js';
import { encodeRecords, framePlan, type PlanRecord } from '../plan/file/format.js';
import { makePlan, type Plan } from '../plan/plan.js';
import { findCopies } from '../plan/venv/copies.js';
import { settingsPathsOf, type FoundPython } from '../read/program.js';
import { thisHost } from '../read/native/host.js';
import { NEUTRAL_LIB_NAME, toPlanRecords } from './plan-records.js';
import type { Resolved } from './resolve-binary.js';

/** What the writer needs beside a plan, by the names of writer/shell.py. */
type LaunchValues = Record<
  'runfiles_path' | 'source' | 'variable' | 'anchor' | 'wanted_python',
  string
>;

/**
 * Lists what planning has read, for writer/inputs.py. The plan holds while each pinned path keeps
 * its mtime, and no other file gets a newer one.
 */
type InputRecord = PlanRecord<'started' | 'pinned' | 'read' | 'listed' | 'watched'>;

export function launchValuesOf(resolved: Resolved, python: FoundPython): LaunchValues {
  const { tree, spec, located, isFromManifest } = resolved;
  return {
    runfiles_path: spec.runfilesPath,
    source: (isFromManifest && located.manifest) || tree.root,
    variable: located.variable ?? '',
    anchor: located.directory,
    wanted_python: python.requested.includes('/') ? python.found : python.requested,
  };
}

/**
 * Plans for this machine and this moment, and so reads no more of the runfiles than it must.
 * `input` is for the writer: a line with two sizes, the plan, and the list of what was read.
 */
export function planLaunch(resolved: Resolved, python: FoundPython): { plan: Plan; input: Buffer } {
  const plan = makePlan(resolved, NEUTRAL_LIB_NAME, thisHost(realpathSync.native(python.found)));
  const { tree } = resolved;
  const copies = findCopies(tree, plan, false);
  const records = toPlanRecords(tree, plan, { isCopy: !tree.keepsSymlinks, copies });
  const parts = [records, listInputs(resolved)].map((each) => framePlan(encodeRecords(each)));
  const sizes = Buffer.from(`${parts.map((part) => part.length).join(' ')}\n`);
  return { plan, input: Buffer.concat([sizes, ...parts]) };
}

function listInputs(resolved: Resolved): InputRecord[] {
  const { tree, spec, located, specSources = [], isFromManifest } = resolved;
  // Bazel rewrites the manifest whenever it changes the tree. A copy of both is not kept in step.
  const isManaged =
    isFromManifest ||
    (tree.keepsSymlinks && isSameFile(`${tree.root}/MANIFEST`, `${tree.root}_manifest`));
  // The manifest has only one line for a symlinked directory, whatever is in it.
  const isWatched = (runfilesPath: string): boolean => !isManaged || tree.isLinked(runfilesPath);
  const listed = [...tree.listings.keys()];
  const as = (kind: InputRecord[0], paths: string[]): InputRecord[] =>
    paths.map((path) => [kind, path]);
  return [
    ['started', String(Math.ceil(Date.now() - process.uptime() * 1000))],
    ['pinned', (isManaged && located.manifest) || tree.root],
    ...as(
      'pinned',
      [...settingsPathsOf(spec), ...specSources].map((runfilesPath) => tree.pathOf(runfilesPath)),
    ),
    ...as('read', [...tree.filesRead]),
    ...as('listed', listed),
    ...as('watched', [...tree.directoriesProbed, ...listed].filter(isWatched)),
  ];
}
