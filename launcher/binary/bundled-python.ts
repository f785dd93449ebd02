import { childPath, toRelativePath } from '../base/relative-paths.js';
import { prefixOf } from '../read/interpreter/layout.js';
import type { Program } from '../read/program.js';
import { interpreterOf } from './interpreter.js';

/** An interpreter that lies in the runfiles with its standard library, and so can be shipped. */
export interface BundledPython {
  runfilesPath: string;
  prefix: string;
  libName: string;
  version: number[];
}

export function requestedPython({ spec, settings }: Program): string {
  return settings.interpreter ?? spec.python;
}

export function findBundledPython(
  program: Program,
  env: NodeJS.ProcessEnv,
): BundledPython | undefined {
  const { tree } = program;
  if (!/^[^/]+\//.test(requestedPython(program))) return undefined;
  const { found, wrapper, libName, version } = interpreterOf(program, env);
  const path = wrapper?.executable ?? found;
  const runfilesPath = path.startsWith(`${tree.root}/`)
    ? toRelativePath(path.slice(tree.root.length + 1))
    : undefined;
  if (!runfilesPath) return undefined;
  const prefix = toRelativePath(prefixOf(runfilesPath)) ?? '';
  // Without its standard library it is only a symlink to the build machine's Python.
  const hasStdlib = ['lib', 'lib64'].some((lib) =>
    tree.isDirectory(childPath(prefix, `${lib}/${libName}`)),
  );
  return hasStdlib ? { runfilesPath, prefix, libName, version } : undefined;
}
