import * as fs from 'node:fs';
import { basename } from 'node:path';
import { findManifest } from '../../runfiles/discover.js';
import { RunfilesError } from '../../runfiles/errors.js';
import { indexManifest, type ManifestDirectory } from '../../runfiles/manifest-index.js';
import { LaunchError } from '../base/errors.js';
import { childPath, isWithin, nameOf } from '../base/relative-paths.js';
import { count, nameSome } from '../base/words.js';
import { PLAN_SUFFIX } from '../plan/file/format.js';
import { openProgram } from '../read/program.js';
import { parseFields } from '../read/spec/fields.js';
import { Tree, type FileSystem } from '../read/tree/tree.js';
import { walk } from '../read/tree/walk.js';
import type { Resolved } from '../start/resolve-binary.js';
import { isLocalTest } from './local-test.js';
import { consultStoredPlan } from './plans/stored.js';

/** What is in a tree although the build did not put it there, such as the output of a run. */
export interface StrayFiles {
  /** Files, and the directories that hold nothing else. */
  runfilesPaths: Set<string>;
  files: string[];
  warnings: string[];
}

/** Bazel's own files, and those that users put beside a binary for the launcher to read. */
const ALWAYS_BELONGS = /^(MANIFEST|_repo_mapping|[^/]+\/\.runfile)$|\.launch\.(json|plan)$/;

/** A tree that does not show what runs left in it. */
export class FilteredTree extends Tree {
  constructor(
    root: string,
    landmark: string,
    readonly strayFiles: ReadonlySet<string>,
  ) {
    const readdirSync = (path: string): fs.Dirent[] =>
      fs
        .readdirSync(path, { withFileTypes: true })
        .filter(({ name }) => !strayFiles.has(childPath(path.slice(root.length + 1), name)));
    super(root, landmark, { ...fs, readdirSync } as unknown as FileSystem);
  }

  override stat(runfilesPath: string): fs.Stats | undefined {
    // The constructor of Tree may ask before the field is set.
    return this.strayFiles?.has(runfilesPath) ? undefined : super.stat(runfilesPath);
  }
}

/** The program as the build left it, so that no stray file has a say in its plan or is copied. */
export function withoutStrayFiles(found: Resolved): StrayFiles & { program: Resolved } {
  const strayFiles = findStrayFiles(found);
  return { ...strayFiles, program: hiding(found, strayFiles.runfilesPaths) };
}

/** The program in a tree that lacks these files and directories too. */
export function hiding(found: Resolved, runfilesPaths: ReadonlySet<string>): Resolved {
  if (!runfilesPaths.size) return found;
  const { tree, landmark, binary } = found;
  const built = new FilteredTree(
    tree.root,
    landmark,
    new Set([...strayFilesIn(tree), ...runfilesPaths]),
  );
  return { ...found, ...openProgram(built, binary.fields, binary.path) };
}

export function strayFilesIn(tree: Tree): ReadonlySet<string> {
  return tree instanceof FilteredTree ? tree.strayFiles : new Set();
}

function findStrayFiles(found: Resolved): StrayFiles {
  const { tree, located, landmark } = found;
  // No manifest lists the symlinks to what was fetched.
  if (isLocalTest(found)) return { runfilesPaths: new Set(), files: [], warnings: [] };
  const manifest = located.manifest ?? findManifest(tree.root);
  if (!manifest) return findByPlan(tree);
  try {
    return findByManifest(tree, manifest, landmark);
  } catch (error) {
    if (!(error instanceof RunfilesError)) throw error;
    return distrust(tree, error.message);
  }
}

function findByManifest(tree: Tree, manifest: string, landmark: string): StrayFiles {
  const index = indexManifest(manifest);
  const found = collect(tree, (runfilesPath) => !isListed(index, runfilesPath));
  const { files } = found;
  if (!files.length) return found;
  const symlinks = files.filter((runfilesPath) => tree.kindOf(runfilesPath) === 'symlink');
  // Only a build adds the main file, or symlinks to sources.
  const unlisted =
    files.find((runfilesPath) => runfilesPath === landmark) ??
    symlinks.find((runfilesPath) => /\.py$/.test(runfilesPath));
  if (unlisted) return distrust(tree, `${manifest} does not list ${unlisted}`);
  const lost = [...index.entries()].find(({ runfilesPath }) => !isPresent(tree, runfilesPath));
  if (lost)
    return distrust(tree, `${manifest} lists a file that is not there, ${lost.runfilesPath}`);
  // Among symlinks, a plain file is surely not the build's. Anything else may be of a later build.
  const doubtful = hasSymlinks(tree, index) ? symlinks : files;
  if (!doubtful.length) return found;
  const problem = `left out ${count(doubtful.length, 'file')} that ${manifest} does not list`;
  const remedy = 'if it is out of date, build again or remove it';
  return { ...found, warnings: [`${problem} (${nameSome(doubtful)}); ${remedy}`] };
}

function distrust(tree: Tree, problem: string): StrayFiles {
  const warning = `the manifest is out of date or damaged, so it was not followed: ${problem}`;
  return { ...findByPlan(tree), warnings: [warning] };
}

/** A tree that a build has planned, and made of symlinks, has no plain files but Bazel's own. */
function findByPlan(tree: Tree): StrayFiles {
  const name = basename(tree.root, '.runfiles') + PLAN_SUFFIX;
  const plans: string[] = [];
  const found = collect(tree, (runfilesPath) => {
    if (nameOf(runfilesPath) === name) plans.push(runfilesPath);
    return tree.kindOf(runfilesPath) === 'file' && !tree.isImplicitInit(runfilesPath);
  });
  const isSure =
    found.files.length > 0 && plans.some((runfilesPath) => isGoodAmongSymlinks(tree, runfilesPath));
  return isSure ? found : { runfilesPaths: new Set(), files: [], warnings: [] };
}

function isGoodAmongSymlinks(tree: Tree, plan: string): boolean {
  const binary = plan.slice(0, -PLAN_SUFFIX.length);
  const fields = parseFields(tree.read(binary) ?? Buffer.alloc(0));
  if (!fields) return false;
  try {
    const program = openProgram(tree, fields, tree.pathOf(binary));
    // Images may symlink the binary alone, and copy all else.
    if (![binary, program.spec.main ?? binary].every((runfilesPath) => tree.isLinked(runfilesPath)))
      return false;
    const stored = consultStoredPlan(program, fields);
    return stored !== undefined && !stored.problem;
  } catch (error) {
    if (error instanceof LaunchError) return false;
    throw error;
  }
}

/**
 * Finds the stray files, and the directories that hold only such. What is in a symlinked directory
 * never is.
 */
function collect(tree: Tree, isStray: (runfilesPath: string) => boolean): StrayFiles {
  const all: string[] = [];
  walk(tree, '', {
    directory: (runfilesPath) => void all.push(runfilesPath),
    file: (runfilesPath) => void all.push(runfilesPath),
  });
  const runfilesPaths = new Set<string>();
  // A directory is stray if all in it is, so its contents are judged first.
  for (const runfilesPath of all.filter(Boolean).reverse()) {
    const names =
      tree.kindOf(runfilesPath) === 'directory' ? [...tree.list(runfilesPath).keys()] : [];
    const isStrayFile = names.length
      ? names.every((name) => runfilesPaths.has(childPath(runfilesPath, name)))
      : isStray(runfilesPath);
    if (isStrayFile && !belongs(tree, runfilesPath)) runfilesPaths.add(runfilesPath);
  }
  const files = all.filter(
    (runfilesPath) => runfilesPaths.has(runfilesPath) && tree.kindOf(runfilesPath) !== 'directory',
  );
  return { runfilesPaths, files, warnings: [] };
}

/** Bazel makes the directory of the main repository even if it has nothing to put there. */
function belongs(tree: Tree, runfilesPath: string): boolean {
  const isBare =
    !runfilesPath.includes('/') &&
    tree.isDirectory(runfilesPath) &&
    tree.list(runfilesPath).size === 0;
  return runfilesPath === '_main' || isBare || ALWAYS_BELONGS.test(runfilesPath);
}

/** An entry that is a directory stands for all that is beneath it. */
function isListed(index: ManifestDirectory, runfilesPath: string): boolean {
  let directory: ManifestDirectory | undefined = index;
  for (const name of runfilesPath.split('/')) {
    if (directory?.targetOf(name) !== undefined) return true;
    directory = directory?.directory(name);
  }
  return directory !== undefined;
}

function isPresent(tree: Tree, runfilesPath: string): boolean {
  const isHidden = (): boolean =>
    [...strayFilesIn(tree)].some((directory) => isWithin(runfilesPath, directory));
  return (
    tree.kindOf(runfilesPath) !== undefined || runfilesPath.includes('/__pycache__/') || isHidden()
  );
}

function hasSymlinks(tree: Tree, index: ManifestDirectory): boolean {
  for (const { runfilesPath, target } of index.entries())
    if (target.startsWith('/') && tree.kindOf(runfilesPath) === 'file') return false;
  return true;
}
