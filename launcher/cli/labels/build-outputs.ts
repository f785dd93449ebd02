import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { unlessMissing } from '../../../runfiles/errors.js';
import { LaunchError } from '../../base/errors.js';
import { inScratchDirectory } from '../../base/scratch.js';
import type { TypeLists } from '../../editor/union/types.js';

/** The little that is needed of Bazel's Build Event Protocol. */
interface BuildEvent {
  id?: { namedSet?: { id: string }; targetCompleted?: { label?: string; aspect?: string } };
  workspaceInfo?: { localExecRoot: string };
  namedSetOfFiles?: { files?: { name: string; pathPrefix?: string[] }[]; fileSets?: FileSet[] };
  completed?: { outputGroup?: { name: string; fileSets?: FileSet[] }[] };
}

interface FileSet {
  id: string;
}

export interface Bazel {
  command: string;
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export interface Built {
  /** The default outputs, by label. */
  outputs: Map<string, string[]>;
  types: TypeLists;
  runInfo: string[];
}

/** A .bazelrc may ask for less, and then the runfiles would be missing or out of date. */
const WHOLE_RUNFILES = ['--remote_download_outputs=toplevel', '--build_runfile_links'];
const TYPES_GROUP = 'pylaunch_types';
const RUN_INFO_GROUP = 'pylaunch_run_info';
const QUIET = ['--ui_event_filters=-info', ...(process.stderr.isTTY ? [] : ['--noshow_progress'])];

/** The flags with which a build also lists what only type checkers read. */
export function flagsForTypes(bazel: Bazel): Promise<string[]> {
  return flagsForAspect(bazel, 'types', `+${TYPES_GROUP},+pylaunch_type_files`);
}

/** The flags with which a build also writes down the `args` of a binary. */
export function flagsForRunInfo(bazel: Bazel): Promise<string[]> {
  return flagsForAspect(bazel, 'run_info', `+${RUN_INFO_GROUP}`);
}

/** Gives none if the workspace's pylaunch is older than this command, and lacks the aspect. */
async function flagsForAspect(bazel: Bazel, name: string, groups: string): Promise<string[]> {
  const { command, cwd, env } = bazel;
  const rules = `${env.PYLAUNCH_MODULE ?? '@pylaunch'}//bazel/private:${name}.bzl`;
  const options = { cwd, env, extendEnv: false, stdin: 'ignore', reject: false } as const;
  const { failed } = await execa(command, ['query', ...QUIET, rules], options);
  return failed ? [] : [`--aspects=${rules}%${name}_aspect`, `--output_groups=${groups}`];
}

/** The binaries and tests that a pattern matches. As for `bazel build`, `manual` ones do not. */
export async function queryBinaries(bazel: Bazel, pattern: string): Promise<string[]> {
  const word = pattern.includes('"') ? `'${pattern}'` : `"${pattern}"`;
  // A rule that is derived from rules_python's has any name, but the same attributes.
  const programs = `kind("py_(binary|test)", ${word}) + attr(legacy_create_init, ".", ${word})`;
  const query = `${programs} - attr(tags, "[\\[ ]manual[,\\]]", ${word})`;
  const { failed, stdout } = await execa(
    bazel.command,
    ['query', ...QUIET, '--output=label', query],
    {
      cwd: bazel.cwd,
      env: bazel.env,
      extendEnv: false,
      stdio: ['ignore', 'pipe', 2],
      reject: false,
    },
  );
  // A wrapper such as tools/bazel may print too.
  const labels = stdout.split('\n').filter((line) => /^(@.*)?\/\/.*:/.test(line));
  if (!failed && labels.length) return labels;
  const message = failed ? `${bazel.command} could not list` : 'no py_binary or py_test matches';
  const hint = failed ? 'mend what Bazel reports' : 'name packages that have one';
  throw new LaunchError('bad-binary', `${message} ${pattern}`, hint);
}

/**
 * Builds targets and gives the default outputs of each. The build's own events name them exactly,
 * where bazel-bin misses transitions and cquery also answers with configurations of earlier builds.
 */
export function buildOutputs(
  { command, cwd, env }: Bazel,
  labels: string[],
  moreFlags: string[] = [],
): Promise<Built> {
  return inScratchDirectory(async (directory) => {
    const file = `${directory}/events.json`;
    const flags = [
      `--build_event_json_file=${file}`,
      // Otherwise the outputs are uploaded to a remote cache.
      '--nobuild_event_json_file_path_conversion',
      '--show_result=0',
      ...QUIET,
      ...WHOLE_RUNFILES,
      ...moreFlags,
    ];
    // Thousands of labels would not fit into a command.
    writeFileSync(`${directory}/labels`, labels.join('\n'));
    const targets =
      labels.length > 1 ? [`--target_pattern_file=${directory}/labels`] : ['--', ...labels];
    // A wrapper such as tools/bazel may print, and stdout is for our own answer.
    const { failed } = await execa(command, ['build', ...flags, ...targets], {
      cwd,
      env,
      extendEnv: false,
      stdio: ['ignore', 2, 2],
      reject: false,
    });
    const events = failed ? undefined : unlessMissing(() => readFileSync(file, 'utf8'));
    if (events) return readOutputs(events);
    const hint = 'mend what Bazel reports; for other flags, build it yourself and give the path';
    throw new LaunchError(
      'bad-binary',
      `${command} did not build ${labels.length > 1 ? `all ${labels.length} targets` : labels.join()}`,
      hint,
    );
  });
}

function readOutputs(text: string): Built {
  const events = text.split('\n').flatMap((line) => (line ? (JSON.parse(line) as BuildEvent) : []));
  const root = events.find((event) => event.workspaceInfo)?.workspaceInfo?.localExecRoot ?? '';
  const sets = new Map(events.map((event) => [event.id?.namedSet?.id, event.namedSetOfFiles]));
  const outputsOf = ({ completed }: BuildEvent, groupName: string): string[] => {
    const group = completed?.outputGroup?.find(({ name }) => name === groupName);
    const wanted = new Set(group?.fileSets?.map(({ id }) => id));
    for (const id of wanted) for (const inner of sets.get(id)?.fileSets ?? []) wanted.add(inner.id);
    const files = [...wanted].flatMap((id) => sets.get(id)?.files ?? []);
    return [...new Set(files.map(({ name, pathPrefix = [] }) => join(root, ...pathPrefix, name)))];
  };
  const outputs = new Map(
    events
      .filter((event) => event.completed && !event.id?.targetCompleted?.aspect)
      .map((event) => [event.id?.targetCompleted?.label ?? '', outputsOf(event, 'default')]),
  );
  const files = events.flatMap((event) => outputsOf(event, TYPES_GROUP));
  const runInfo = events.flatMap((event) => outputsOf(event, RUN_INFO_GROUP));
  return { outputs, runInfo, types: { files, execroot: root } };
}
