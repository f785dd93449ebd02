// Lists the files of a venv that TypeScript writes whole: an editor's, or an image's.
//
//   pyvenv.cfg
//   bin/python3 -> the interpreter
//   bin/pytest                            a console script
//   lib/python3.12/site-packages/
//     00-pylaunch.pth, _pylaunch_site/    the start-up hook
//     six.py -> RUNFILES/pypi_six/site-packages/six.py
//     torch/                              a symlink tree: real directories, and a symlink for each file
import { toSystemPath } from '../base/bytes.js';
import { LaunchError } from '../base/errors.js';
import { childPath, nameOf } from '../base/relative-paths.js';
import type { Plan } from '../plan/plan.js';
import { findGivenInits } from '../plan/venv/init-files.js';
import type { Layout, LayoutNode } from '../plan/venv/merge.js';
import { readRecord } from '../plan/wheels/metadata.js';
import type { Wheel } from '../plan/wheels/wheels.js';
import type { Interpreter } from '../read/interpreter/interpreter.js';
import type { Tree } from '../read/tree/tree.js';
import { walk } from '../read/tree/walk.js';
import type { StartupTarget } from '../start/venv/hook-files.js';
import { HOOK_SOURCE } from '../start/venv/hook-source.js';
import type { Item } from '../start/venv/items.js';
import { interpreterItems, scriptItems, venvItems } from '../start/venv/render.js';
import { leadsToImplicitInit } from './implicit-inits.js';

export interface VenvSpec extends Omit<StartupTarget, 'hookSource' | 'givenInits'> {
  interpreter: Interpreter;
  /** The venv's absolute path, if its scripts may name its Python in a `#!` line. */
  location?: string;
}

/** @param plan With the layout of `withSymlinkTrees`. */
export function assembleVenv(tree: Tree, plan: Plan, spec: VenvSpec): Map<string, Item> {
  const givenInits = spec.isCopy ? findGivenInits(tree, plan.wheels) : undefined;
  return new Map([
    ...venvItems(plan, { ...spec, givenInits, hookSource: HOOK_SOURCE }),
    ...(spec.location ? scriptItems(plan, spec.location) : []),
    ...interpreterItems(plan, spec.interpreter),
  ]);
}

/**
 * Replaces symlinks to directories with symlink trees, which leave out implicit `__init__.py`
 * files.
 * @param scope `needed` is what a launch would replace. `all` is for a venv that pip may change,
 * since pip replaces a symlink to a file, but writes through one to a directory.
 */
export function withSymlinkTrees(tree: Tree, plan: Plan, scope: 'needed' | 'all'): Layout {
  const layout: Layout = new Map();
  const isWanted =
    scope === 'all'
      ? wantedFileTest(tree, plan.wheels)
      : (runfilesPath: string): boolean => !tree.isImplicitInit(runfilesPath);
  const expand = (path: string, top: string): void => {
    const add = (runfilesPath: string, node: LayoutNode): void => {
      requireUtf8(tree, runfilesPath);
      layout.set(path + runfilesPath.slice(top.length), node);
    };
    walk(tree, top, {
      follows: () => scope === 'all',
      directory: (runfilesPath) => add(runfilesPath, { kind: 'directory' }),
      file: (runfilesPath) =>
        isWanted(runfilesPath) ? add(runfilesPath, { kind: 'symlink', runfilesPath }) : undefined,
    });
  };
  plan.layout.forEach((node, path) => {
    if (node.kind === 'symlink' && (scope === 'all' || node.needsTreeFor))
      expand(path, node.runfilesPath);
    else layout.set(path, node);
  });
  return layout;
}

export function requireUtf8(tree: Tree, runfilesPath: string): void {
  if (toSystemPath(runfilesPath) === runfilesPath) return;
  const message = `this venv cannot hold a name that is not UTF-8: ${tree.pathOf(runfilesPath)}`;
  throw new LaunchError('bad-runfiles', message, 'rename the file, or leave it out of the target');
}

function wantedFileTest(tree: Tree, wheels: Wheel[]): (runfilesPath: string) => boolean {
  // A copy of the runfiles does not show which files are implicit, but a wheel may list its own.
  const records = (tree.keepsSymlinks ? [] : wheels).flatMap(({ runfilesPath, distributions }) => {
    const lists = distributions.map((each) => readRecord(tree, each));
    if (!lists.length || !lists.every((list) => list.length)) return [];
    return {
      directory: `${runfilesPath}/`,
      runfilesPaths: new Set(lists.flat().map((path) => childPath(runfilesPath, path))),
    };
  });
  return (runfilesPath) => {
    const stats = tree.stat(runfilesPath);
    if (nameOf(runfilesPath) !== '__init__.py' || stats?.size !== 0)
      return stats?.isFile() === true;
    const record = records.find(({ directory }) => runfilesPath.startsWith(directory));
    return record
      ? record.runfilesPaths.has(runfilesPath)
      : !leadsToImplicitInit(tree, runfilesPath);
  };
}
