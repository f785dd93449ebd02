import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { LaunchError } from '../../base/errors.js';
import { isExecutableFile, readStart, unlessFailing } from '../../base/files.js';

/** `requested` is an absolute path, a runfiles path, or a name to find on PATH. */
export function findInterpreter(requested: string, runfiles: string, searchPath: string): string {
  if (!requested.includes('/')) {
    const found = findOnPath(requested, searchPath);
    if (found) return found;
    throw new LaunchError(
      'no-interpreter',
      `cannot find the interpreter ${requested} on PATH: ${searchPath.slice(0, 1000)}`,
      'install it, or add its directory to PATH',
    );
  }
  const path = resolve(runfiles, requested);
  if (isExecutableFile(path)) return path;
  throw new LaunchError(
    'no-interpreter',
    `the interpreter is ${existsSync(path) ? 'not an executable file' : 'missing'}: ${path}`,
    'correct the Python toolchain, or the "interpreter" setting',
  );
}

/** Bazel's default toolchain only runs the python3 on PATH, and asking it would slow every test. */
export function skipDefaultWrapper(
  requested: string,
  runfiles: string,
  searchPath: string,
): string {
  if (!requested.endsWith('bazel_tools/tools/python/py3wrapper.sh')) return requested;
  const script = unlessFailing(() => readStart(resolve(runfiles, requested), 1 << 13));
  const isStock = script?.includes('autodetecting_toolchain') && script.includes('which python3');
  return isStock && findOnPath('python3', searchPath) ? 'python3' : requested;
}

export function findOnPath(name: string, searchPath: string): string | undefined {
  return searchPath
    .split(':')
    .map((directory) => resolve(directory, name))
    .find(isExecutableFile);
}
