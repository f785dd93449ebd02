import { existsSync, realpathSync } from 'node:fs';
import { childPath, isWithin, nameOf } from '../base/relative-paths.js';
import type { Progress } from '../base/progress.js';
import { assembleVenv, withSymlinkTrees } from '../binary/assemble-venv.js';
import { findBundledPython } from '../binary/bundled-python.js';
import type { Inspected } from '../inspect/inspect.js';
import type { Plan } from '../plan/plan.js';
import { findCopies } from '../plan/venv/copies.js';
import type { Place } from '../plan/venv/place.js';
import type { Program } from '../read/program.js';
import { SHEBANG } from '../start/head/template.js';
import { textFile, writeItem, type Item } from '../start/venv/items.js';
import { interpreterSymlinkOf } from '../start/venv/render.js';
import { renderActivate } from './activate.js';
import { copyFile, copyRunfile, copyTree, linkOrCopy, writeAgain } from './copy.js';
import { addPip, isRewritten, missingRecords, stalenessWarning } from './installers.js';
import { withRpathDirectories } from './libraries.js';
import { replaceDirectory } from './replace.js';
import type { Sources } from './union/sources.js';

/** Linux allows 128 KiB, and the user's own value comes on top. */
const MAX_VARIABLE_BYTES = 100_000;

export interface VenvRequest {
  location: string;
  /** Whether the venv is to hold the runfiles too. */
  copy: boolean;
  env: NodeJS.ProcessEnv;
  progress: Progress;
}

export interface WrittenVenv {
  /**
   * mypy types no module of a directory on sys.path without `py.typed`, unless MYPYPATH has it too.
   */
  mypyPath: string[];
  /** The `.dist-info` directories of installed packages that gave way to the binary's. */
  replaced: string[];
}

/** What a venv is made of. */
export interface Contents extends Program, Pick<Inspected, 'plan' | 'interpreter' | 'isCopy'> {
  /** Where the tree lies once the venv is in its place. */
  root: string;
  sources?: Sources;
}

/** Writes a venv that works with no launcher, and that an installer may change. */
export function writeLastingVenv(inspected: Inspected, request: VenvRequest): WrittenVenv {
  const { built, replaced } = replaceDirectory(request.location, (directory) =>
    fillVenv(directory, request, { ...inspected, root: inspected.tree.root }),
  );
  return { mypyPath: built, replaced };
}

/** Writes into `directory` the venv that is to lie at `location`. Gives its `mypyPath`. */
export function fillVenv(directory: string, request: VenvRequest, contents: Contents): string[] {
  const { tree, interpreter, sources } = contents;
  const { location, copy, env, progress } = request;
  progress('Reading the runfiles');
  const plan = planForEditor(contents);
  const copyName = `${nameOf(plan.spec.runfilesPath)}.runfiles`;
  const runfiles = copy ? `${location}/${copyName}` : contents.root;
  const pathOf = ({ base, path }: Place): string =>
    childPath(base === 'venv' ? location : runfiles, path);
  // From Python 3.15, a line for a directory that is not there is reported at every start.
  const listedRoots = [...plan.imports.before, ...plan.imports.after].filter((runfilesPath) =>
    tree.isDirectory(runfilesPath),
  );
  const mypyPath = listedRoots
    .filter((runfilesPath) => !plan.wheels.some((wheel) => wheel.runfilesPath === runfilesPath))
    .flatMap(
      (runfilesPath) =>
        sources?.searchPath(runfilesPath, runfiles) ?? childPath(runfiles, runfilesPath),
    );
  const exported = fitsInVariable(mypyPath) ? mypyPath : [];
  const given = { ...plan.settings.env, RUNFILES_DIR: runfiles };
  const unexported = new Set(plan.libraries.unexported.map(pathOf));
  const libraryPath = plan.libraries.searchPath.map(pathOf).filter((each) => !unexported.has(each));
  const appended = { [plan.libraries.variable]: libraryPath, MYPYPATH: exported };
  const activate = renderActivate({ location, variables: given, appended });
  const bundled = copy ? findBundledPython(contents, env) : undefined;
  const executable = bundled ? `${runfiles}/${bundled.runfilesPath}` : interpreter.executable;
  const items = new Map([
    ...assembleVenv(tree, plan, {
      interpreter: { ...interpreter, executable },
      // On macOS, no `#!` line may name a script.
      location: interpreterSymlinkOf(plan) === 'bin/python3' ? location : undefined,
      runfiles,
      isCopy: copy || contents.isCopy,
      listedRoots,
      outerSitePackages: interpreter.outerSitePackages,
      variables: Object.entries({ MYPYPATH: exported.join(':'), ...given }),
    }),
    ...missingRecords(plan),
    ...(copy ? [] : stalenessWarning(tree, plan, runfiles)),
    ...(sources?.startupItems(plan, runfiles) ?? []),
    ['bin/activate', textFile(activate)],
  ]);
  if (copy) copyTree(tree, `${directory}/${copyName}`, progress);
  const copied = [...findCopies(tree, contents.plan, !copy).values()].flatMap(
    ({ runfilesPaths }) => runfilesPaths,
  );
  let done = 0;
  items.forEach((item, path) => {
    progress('Linking', done++, items.size);
    const [node, to] = [plan.layout.get(path), `${directory}/${path}`];
    if (node?.kind !== 'symlink' || item.kind !== 'symlink') writeItem(to, withBestShell(item));
    else if (isRewritten(path)) copyFile(tree.pathOf(node.runfilesPath), to, 0o644);
    else if (copy)
      linkOrCopy(realpathSync.native(`${directory}/${copyName}/${node.runfilesPath}`), to);
    else if (copied.some((top) => isWithin(node.runfilesPath, top)))
      copyRunfile(tree, node.runfilesPath, to);
    else writeAgain(to, item, `${location}/${path}`);
  });
  progress('Finishing');
  return mypyPath;
}

/** With a longer variable in its environment, no program would start. */
export function fitsInVariable(directories: string[]): boolean {
  return Buffer.byteLength(directories.join(':')) < MAX_VARIABLE_BYTES;
}

/** dash drops variables whose names it could not assign to, such as `db.host`. */
function withBestShell(item: Item): Item {
  if (item.kind !== 'file' || !item.executable || !existsSync('/bin/bash')) return item;
  const script = Buffer.from(item.content).toString('latin1');
  const content = Buffer.from(script.replace(/^#!\/bin\/sh\n/, `${SHEBANG}\n`), 'latin1');
  return { ...item, content };
}

function planForEditor({ tree, plan }: Contents): Plan {
  const layout = withSymlinkTrees(tree, plan, 'all');
  addPip(layout);
  return { ...plan, layout, libraries: withRpathDirectories(plan) };
}
