import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { unlessMissing } from '../../runfiles/errors.js';
import { LaunchError } from '../base/errors.js';

/** The little that is needed of Bazel's Build Event Protocol. */
interface BuildEvent {
  id?: { namedSet?: { id: string }; targetCompleted?: { aspect?: string } };
  workspaceInfo?: { localExecRoot: string };
  namedSetOfFiles?: { files?: { name: string; pathPrefix?: string[] }[]; fileSets?: FileSet[] };
  completed?: { outputGroup?: { name: string; fileSets?: FileSet[] }[] };
}

interface FileSet {
  id: string;
}

/**
 * Builds a target and gives its default outputs. The build's own events name them exactly, where
 * bazel-bin misses transitions and cquery also answers with configurations of earlier builds.
 */
export async function buildOutputs(
  bazel: string,
  label: string,
  cwd: string,
  env: NodeJS.ProcessEnv,
): Promise<string[]> {
  const folder = mkdtempSync(`${tmpdir()}/pylaunch-build-`);
  const file = `${folder}/events.json`;
  const flags = [
    `--build_event_json_file=${file}`,
    // Otherwise the outputs are uploaded to a remote cache.
    '--nobuild_event_json_file_path_conversion',
    '--show_result=0',
    '--ui_event_filters=-info',
    ...(process.stderr.isTTY ? [] : ['--noshow_progress']),
  ];
  try {
    // A wrapper such as tools/bazel may print, and stdout is for our own answer.
    const { failed } = await execa(bazel, ['build', ...flags, '--', label], {
      cwd,
      env,
      extendEnv: false,
      stdio: ['ignore', 2, 2],
      reject: false,
    });
    const events = failed ? undefined : unlessMissing(() => readFileSync(file, 'utf8'));
    if (events) return readOutputs(events);
    const hint = 'mend what Bazel reports; for other flags, build it yourself and give the path';
    throw new LaunchError('bad-binary', `${bazel} did not build ${label}`, hint);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function readOutputs(text: string): string[] {
  const events = text.split('\n').flatMap((line) => (line ? (JSON.parse(line) as BuildEvent) : []));
  const root = events.find((event) => event.workspaceInfo)?.workspaceInfo?.localExecRoot ?? '';
  const sets = new Map(events.map((event) => [event.id?.namedSet?.id, event.namedSetOfFiles]));
  const wanted = new Set(
    events
      .filter((event) => !event.id?.targetCompleted?.aspect)
      .flatMap((event) => event.completed?.outputGroup ?? [])
      .flatMap(({ name, fileSets = [] }) => (name === 'default' ? fileSets : []))
      .map(({ id }) => id),
  );
  for (const id of wanted) for (const inner of sets.get(id)?.fileSets ?? []) wanted.add(inner.id);
  const files = [...wanted].flatMap((id) => sets.get(id)?.files ?? []);
  return [...new Set(files.map(({ name, pathPrefix = [] }) => join(root, ...pathPrefix, name)))];
}
