import type { Tree } from '../tree/tree.js';

/** What an `__init__.py` amounts to. Of several for one package, the highest is the real one. */
export const Substance = { absent: 0, empty: 1, namespace: 2, code: 3 } as const;

const MAX_SHIM_BYTES = 8192;
// All that the pkgutil and pkg_resources incantations are made of.
const SHIM_WORDS =
  /\b(try|except|pass|import|from|ImportError|ModuleNotFoundError|Exception|pkgutil|pkg_resources|extend_path|declare_namespace|absolute_import|__future__|__import__|__path__|__name__|str)\b/g;

export function substanceOf(tree: Tree, key: string): number {
  if (!tree.kindOf(key) || tree.isMadeUp(key)) return Substance.absent;
  if ((tree.stat(key)?.size ?? 0) > MAX_SHIM_BYTES) return Substance.code;
  const code = (tree.readText(key) ?? '').replace(/("{3}|'{3})[^]*?\1|#.*/g, '').trim();
  if (!code) return Substance.empty;
  const isShim =
    /extend_path|declare_namespace/.test(code) && !/\w/.test(code.replace(SHIM_WORDS, ''));
  return isShim ? Substance.namespace : Substance.code;
}
