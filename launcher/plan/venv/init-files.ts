import type { TreeView } from '../../read/tree/view.js';
import { followsForSearch, walk } from '../../read/tree/walk.js';
import { directoriesOf, type Wheel } from '../wheels/wheels.js';

/** What an `__init__.py` amounts to. Of several for one package, the highest is the real one. */
export const Substance = { absent: 0, empty: 1, namespace: 2, code: 3 } as const;

export const MAX_SHIM_BYTES = 8192;
// All that the pkgutil and pkg_resources incantations are made of.
const SHIM_WORDS =
  /\b(try|except|pass|import|from|ImportError|ModuleNotFoundError|Exception|pkgutil|pkg_resources|extend_path|declare_namespace|absolute_import|__future__|__import__|__path__|__name__|str)\b/g;

export function substanceOf(tree: TreeView, runfilesPath: string): number {
  if (!tree.kindOf(runfilesPath) || tree.isImplicitInit(runfilesPath)) return Substance.absent;
  const size = tree.sizeOf(runfilesPath) ?? 0;
  if (size === 0) return Substance.empty;
  // In a build, a wheel index holds the text only of an `__init__.py` with no real code.
  const text = size > MAX_SHIM_BYTES ? undefined : tree.readText(runfilesPath);
  return text === undefined ? Substance.code : substanceOfText(text);
}

export function substanceOfText(text: string): number {
  const code = text.replace(/("{3}|'{3})[^]*?\1|#.*/g, '').trim();
  if (!code) return Substance.empty;
  const isShim =
    /extend_path|declare_namespace/.test(code) && !/\w/.test(code.replace(SHIM_WORDS, ''));
  return isShim ? Substance.namespace : Substance.code;
}

/**
 * Whether a directory ends Python's search, as a part of a namespace does not. It is unsure in a
 * copied tree, and for a file that a build knows only by name.
 */
export function isRegularPackage(tree: TreeView, directory: string): boolean | 'unsure' {
  const runfilesPath = `${directory}/__init__.py`;
  const substance = substanceOf(tree, runfilesPath);
  const size = substance === Substance.empty ? tree.sizeOf(runfilesPath) : Infinity;
  if (size === undefined || (size === 0 && !tree.keepsSymlinks)) return 'unsure';
  return substance === Substance.empty || substance === Substance.code;
}

/** The `__init__.py` files outside the venv that Bazel did not make up, if the tree can tell. */
export function findGivenInits(tree: TreeView, wheels: Wheel[]): string[] | undefined {
  if (!tree.keepsSymlinks) return undefined;
  const symlinked = new Set(directoriesOf(wheels));
  const given: string[] = [];
  walk(tree, '', {
    follows: followsForSearch(tree),
    directory: (runfilesPath) => !symlinked.has(runfilesPath),
    file(runfilesPath, name) {
      if (
        name === '__init__.py' &&
        !tree.isImplicitInit(runfilesPath) &&
        !tree.sizeOf(runfilesPath)
      )
        given.push(runfilesPath);
    },
  });
  return given;
}
