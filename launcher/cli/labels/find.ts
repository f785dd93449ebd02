import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { LaunchError } from '../../base/errors.js';
import { statIfAny } from '../../base/files.js';
import { warn } from '../../base/log.js';
import type { FoundBinary } from '../../binary/open.js';
import type { TypeLists } from '../../editor/union/types.js';
import { findOnPath } from '../../read/interpreter/find.js';
import { buildOutputs, flagsForRunInfo, queryBinaries, type Bazel } from './build-outputs.js';

const WORKSPACE_FILES = ['MODULE.bazel', 'REPO.bazel', 'WORKSPACE.bazel', 'WORKSPACE'];
const PATTERN = /(^|\/)\.\.\.(:|$)|:(all|all-targets|\*)$/;

interface BuiltBinary {
  path: string;
  runInfo?: string;
}

/**
 * The file that a command's BINARY argument stands for. A label is built first, since an output
 * that is merely there may be of older sources. A file wins over a label of the same spelling.
 */
export async function pathOfBinary(argument: string, env: NodeJS.ProcessEnv): Promise<string> {
  return (await findBinary(argument, env)).path;
}

/** The same, and for a label also the file that says how `bazel run` would start it. */
export function findBinaryToRun(argument: string, env: NodeJS.ProcessEnv): Promise<BuiltBinary> {
  return findBinary(argument, env, flagsForRunInfo);
}

async function findBinary(
  argument: string,
  env: NodeJS.ProcessEnv,
  moreFlags?: (bazel: Bazel) => Promise<string[]>,
): Promise<BuiltBinary> {
  if (!isLabel(argument, env)) return { path: argument };
  if (PATTERN.test(argument)) {
    const hint = 'name one target, such as //app:tool';
    throw new LaunchError('usage', `a pattern, not one target: ${argument}`, hint);
  }
  const bazel = findBazel(env);
  if (!bazel) return { path: findLastBuilt(argument, workingDirectory(env)) };
  const { outputs, runInfo } = await buildOutputs(bazel, [argument], await moreFlags?.(bazel));
  return { path: chooseBinary(argument, [...outputs.values()].flat()), runInfo: runInfo[0] };
}

/** The same for several arguments, which may be patterns too. They take one build. */
export async function findBinaries(
  given: string[],
  env: NodeJS.ProcessEnv,
  moreFlags?: (bazel: Bazel) => Promise<string[]>,
): Promise<{ binaries: FoundBinary[]; types?: TypeLists }> {
  const labels = given.filter((argument) => isLabel(argument, env));
  const files = given.filter((argument) => !labels.includes(argument)).map((path) => ({ path }));
  const bazel = findBazel(env);
  if (!bazel || !labels.length) {
    const lastBuilt = labels.map((label) => ({
      path: findLastBuilt(label, workingDirectory(env)),
    }));
    return { binaries: [...files, ...lastBuilt] };
  }
  const matched = new Set<string>();
  for (const pattern of labels.filter((label) => PATTERN.test(label)))
    for (const label of await queryBinaries(bazel, pattern)) matched.add(label);
  const named = labels.filter((label) => !PATTERN.test(label));
  const flags = matched.size ? ['--skip_incompatible_explicit_targets'] : [];
  flags.push(...((await moreFlags?.(bazel)) ?? []));
  const { outputs, types } = await buildOutputs(bazel, [...named, ...matched], flags);
  // Bazel reports them as they finish.
  const built = [...outputs.keys()].sort().map((label) => ({
    path: chooseBinary(label, outputs.get(label) ?? []),
    matched: matched.has(label) ? label : undefined,
  }));
  if (files.length + built.length) return { binaries: [...files, ...built], types };
  const message = `no target suits this platform: ${labels.join(' ')}`;
  throw new LaunchError('bad-binary', message, 'name others');
}

export function isPattern(argument: string, env: NodeJS.ProcessEnv): boolean {
  return PATTERN.test(argument) && isLabel(argument, env);
}

function isSurelyLabel(argument: string): boolean {
  return /^(\/\/|:|@)/.test(argument);
}

function isLabel(argument: string, env: NodeJS.ProcessEnv): boolean {
  const mayBeLabel = isSurelyLabel(argument) || /^[^/.][^:]*:.|(^|\/)\.\.\.$/.test(argument);
  if (!mayBeLabel || statIfAny(argument)?.isFile()) return false;
  const directory = workingDirectory(env);
  if (findWorkspace(directory)) return true;
  if (!isSurelyLabel(argument)) return false;
  const message = `a label needs a Bazel workspace, and ${directory} is in none: ${argument}`;
  throw new LaunchError('bad-binary', message, 'go there, or give the path of the built binary');
}

/** `bazel run` starts a tool in its runfiles. */
function workingDirectory(env: NodeJS.ProcessEnv): string {
  return env.BUILD_WORKING_DIRECTORY || process.cwd();
}

function findBazel(env: NodeJS.ProcessEnv): Bazel | undefined {
  if (env.PATH === undefined) return undefined;
  const command = findOnPath('bazel', env.PATH) ?? findOnPath('bazelisk', env.PATH);
  return command ? { command, cwd: workingDirectory(env), env } : undefined;
}

function findWorkspace(directory: string): string | undefined {
  if (WORKSPACE_FILES.some((name) => statIfAny(`${directory}/${name}`)?.isFile())) return directory;
  return dirname(directory) === directory ? undefined : findWorkspace(dirname(directory));
}

/** A py_binary's outputs include its sources, and under an alias none has the label's name. */
function chooseBinary(label: string, outputs: string[]): string {
  const runnable = outputs.filter((path) =>
    ['.runfiles', '.runfiles_manifest'].some((suffix) => existsSync(path + suffix)),
  );
  const [binary, ...others] = runnable.length ? runnable : outputs;
  if (!binary || others.length) {
    const hint = 'name a py_binary, a py_test or a zip app';
    throw new LaunchError('bad-binary', `the target is not one program: ${label}`, hint);
  }
  if (existsSync(binary)) return binary;
  const hint = 'build it with --remote_download_outputs=toplevel, and give that path';
  throw new LaunchError('bad-binary', `Bazel did not download ${label} to ${binary}`, hint);
}

/** Where Bazel runs elsewhere, as in a container, its symlink still leads to the last build. */
function findLastBuilt(label: string, directory: string): string {
  const workspace = findWorkspace(directory) ?? directory;
  const [, root, place = '', name] = /^(@{0,2}\/\/)?([^:]*)(?::(.*))?$/s.exec(label) ?? [];
  const from = root ? '' : relative(workspace, directory);
  const path = join(workspace, 'bazel-bin', from, place, name ?? place.replace(/.*\//, ''));
  const problem = 'neither bazel nor bazelisk is on PATH';
  if (place.startsWith('@') || !statIfAny(path)?.isFile()) {
    const hint = 'install one of them, or give the path of the built binary';
    throw new LaunchError('bad-binary', `${problem} to build ${label}`, hint);
  }
  warn(`${problem}, so this may be out of date: ${path}`);
  return path;
}
