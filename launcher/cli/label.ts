import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { LaunchError } from '../base/errors.js';
import { isExecutableFile, statIfAny } from '../base/files.js';
import { warn } from '../base/log.js';
import { buildOutputs } from './build-outputs.js';

const WORKSPACE_FILES = ['MODULE.bazel', 'REPO.bazel', 'WORKSPACE.bazel', 'WORKSPACE'];
const PATTERN = /(^|\/)\.\.\.(:|$)|:(all|all-targets|\*)$/;

/**
 * The file that a command's BINARY argument stands for. A label is built first, since an output
 * that is merely there may be of older sources. A file wins over a label of the same spelling.
 */
export async function pathOfBinary(argument: string, env: NodeJS.ProcessEnv): Promise<string> {
  const isSurelyLabel = /^(\/\/|:|@)/.test(argument);
  const mayBeLabel = isSurelyLabel || /^[^/.][^:]*:./.test(argument);
  if (!mayBeLabel || statIfAny(argument)?.isFile()) return argument;
  // `bazel run` starts a tool in its runfiles.
  const folder = env.BUILD_WORKING_DIRECTORY || process.cwd();
  const workspace = findWorkspace(folder);
  if (!workspace) {
    if (!isSurelyLabel) return argument;
    const message = `a label needs a Bazel workspace, and ${folder} is in none: ${argument}`;
    throw new LaunchError('bad-binary', message, 'go there, or give the path of the built binary');
  }
  if (PATTERN.test(argument)) {
    const hint = 'name one target, such as //app:tool';
    throw new LaunchError('usage', `a pattern, not one target: ${argument}`, hint);
  }
  const bazel = findOnPath('bazel', env) ?? findOnPath('bazelisk', env);
  if (!bazel) return findLastBuilt(argument, workspace, folder);
  return chooseBinary(argument, await buildOutputs(bazel, argument, folder, env));
}

function findWorkspace(folder: string): string | undefined {
  if (WORKSPACE_FILES.some((name) => statIfAny(`${folder}/${name}`)?.isFile())) return folder;
  return dirname(folder) === folder ? undefined : findWorkspace(dirname(folder));
}

function findOnPath(name: string, env: NodeJS.ProcessEnv): string | undefined {
  const folders = env.PATH?.split(':') ?? [];
  return folders.map((folder) => resolve(folder, name)).find(isExecutableFile);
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

/** Where Bazel runs elsewhere, as in a container, its link still leads to the last build. */
function findLastBuilt(label: string, workspace: string, folder: string): string {
  const [, root, place = '', name] = /^(@{0,2}\/\/)?([^:]*)(?::(.*))?$/s.exec(label) ?? [];
  const from = root ? '' : relative(workspace, folder);
  const path = join(workspace, 'bazel-bin', from, place, name ?? place.replace(/.*\//, ''));
  const problem = 'neither bazel nor bazelisk is on PATH';
  if (place.startsWith('@') || !statIfAny(path)?.isFile()) {
    const hint = 'install one of them, or give the path of the built binary';
    throw new LaunchError('bad-binary', `${problem} to build ${label}`, hint);
  }
  warn(`${problem}, so this may be out of date: ${path}`);
  return path;
}
