import { childKey, toKey } from '../base/keys.js';
import { prefixOf } from '../read/interpreter/layout.js';
import type { Program } from '../read/program.js';
import { interpreterOf } from './interpreter.js';

/** An interpreter that lies in the runfiles with its standard library, and so can be shipped. */
export interface BundledPython {
  key: string;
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
  const key = path.startsWith(`${tree.root}/`)
    ? toKey(path.slice(tree.root.length + 1))
    : undefined;
  if (!key) return undefined;
  const prefix = toKey(prefixOf(key)) ?? '';
  // Without its standard library it is only a link to the build machine's Python.
  const hasStdlib = ['lib', 'lib64'].some((lib) =>
    tree.isDirectory(childKey(prefix, `${lib}/${libName}`)),
  );
  return hasStdlib ? { key, prefix, libName, version } : undefined;
}
