import { appendTo } from '../../base/groups.js';
import { childPath, isWithin, repositoryOf } from '../../base/relative-paths.js';
import type { BundledPython } from '../../binary/bundled-python.js';
import type { Plan } from '../../plan/plan.js';
import { findPacks, PACK_SUFFIX } from '../../plan/wheels/packs.js';
import type { Tree } from '../../read/tree/tree.js';
import { PYCACHE } from '../../read/tree/walk.js';
import type { PackOrder } from './compiler.js';

/** Its names are relative to the standard library, so it lies where no wheel's pack is looked for. */
const STDLIB_PACK = `stdlib${PACK_SUFFIX}`;
// Generated from constants.json.
const NEVER_IMPORTED = 'dist-packages idlelib site-packages test turtledemo'.split(' ');

/** The packs in the runfiles that suit the compiler, with the names of their sources. */
export type Packed = ReadonlyMap<string, string[]>;

export interface Uncompiled {
  packed: Packed;
  tree: Tree;
  /** All that is packed. */
  runfilesPaths: string[];
  plans: Plan[];
  /** The interpreter of each binary that brings one, with the app's own first. */
  bundled: (BundledPython | undefined)[];
}

/** One pack for each repository, and one for the standard library, with what no pack holds yet. */
export function orderPacks({
  tree,
  runfilesPaths,
  plans,
  bundled,
  packed,
}: Uncompiled): PackOrder[] {
  const stdlibs = bundled.map((python) => python && stdlibOf(tree, python));
  const [stdlib] = stdlibs;
  const known = new Set([
    ...plans.flatMap(({ packs }) => packs.map(({ pack }) => pack)),
    // The start-up hook finds the packs of libraries by itself.
    ...[...packed.keys()].filter((pack) => pack.includes(`/${PYCACHE}/`)),
  ]);
  const builtStdlib = plans[0]?.spec.stdlibPack;
  const hasStdlib = builtStdlib !== undefined && packed.has(builtStdlib);
  const compiled = new Set([...known].flatMap((pack) => packed.get(pack) ?? []));
  const groups = new Map<string, PackOrder['sources']>();
  for (const runfilesPath of runfilesPaths) {
    // The list of sources has a line for each, and no import names the alias of a repository.
    if (
      !/^[^\n]+\/[^\n]+\.py$/.test(runfilesPath) ||
      compiled.has(runfilesPath) ||
      isAlias(tree, runfilesPath)
    )
      continue;
    const source = tree.pathOf(runfilesPath);
    if (stdlib && isWithin(runfilesPath, stdlib)) {
      const name = runfilesPath.slice(stdlib.length + 1);
      if (!hasStdlib && !NEVER_IMPORTED.some((top) => isWithin(name, top)))
        appendTo(groups, STDLIB_PACK, [name, source]);
    } else if (!stdlibs.some((other) => other && isWithin(runfilesPath, other))) {
      appendTo(groups, freePackPath(tree, repositoryOf(runfilesPath)), [runfilesPath, source]);
    }
  }
  return [...groups].map(([runfilesPath, sources]) => ({ runfilesPath, sources }));
}

/** Lets a plan use the new packs as if the build had made them. */
export function usePacks(tree: Tree, plan: Plan, packs: string[], hasOwnPython: boolean): void {
  for (const pack of packs.filter((runfilesPath) => runfilesPath !== STDLIB_PACK)) {
    const [repository = '', name = ''] = pack.split('/');
    tree.listings.set(repository, new Map(tree.list(repository)).set(name, 'file'));
  }
  const stdlibPack = hasOwnPython && packs.includes(STDLIB_PACK) ? STDLIB_PACK : undefined;
  const spec = { ...plan.spec, stdlibPack: stdlibPack ?? plan.spec.stdlibPack };
  plan.packs = findPacks(tree, spec, plan.wheels);
}

function stdlibOf(tree: Tree, { prefix, libName }: BundledPython): string | undefined {
  return ['lib', 'lib64']
    .map((lib) => childPath(prefix, `${lib}/${libName}`))
    .find((directory) => tree.kindOf(`${directory}/os.py`));
}

/** Bazel 7 repeats each repository as WORKSPACE/external/NAME. */
function isAlias(tree: Tree, runfilesPath: string): boolean {
  const [, second, third = ''] = runfilesPath.split('/');
  return second === 'external' && tree.isDirectory(third);
}

function freePackPath(tree: Tree, repository: string, name = 'app'): string {
  const runfilesPath = `${repository}/${name}${PACK_SUFFIX}`;
  return tree.kindOf(runfilesPath) ? freePackPath(tree, repository, `_${name}`) : runfilesPath;
}
