import { realpathSync } from 'node:fs';
import { childKey, nameOf } from '../../base/keys.js';
import { quote } from '../../base/quote.js';
import type { Plan } from '../../plan/plan.js';
import { findGivenInits } from '../../plan/venv/init-files.js';
import type { Place } from '../../plan/venv/place.js';
import { isAssignable, variablesOf } from '../../start/command/command.js';
import { textFile, writeItem } from '../../start/venv/items.js';
import { interpreterItems, scriptItems, venvItems } from '../../start/venv/render.js';
import type { Inspected } from '../inspect/inspect.js';
import type { Progress } from '../progress.js';
import { findBundledPython } from '../zip/python-needs.js';
import { renderActivate } from './activate.js';
import { copyFile, copyTree, linkOrCopy } from './copy.js';
import { addPip, isRewritten, missingRecords, staleGuard } from './installers.js';
import { withRpathFolders } from './libraries.js';
import { replaceFolder } from './replace.js';
import { unfold } from './unfold.js';

export interface VenvRequest {
  location: string;
  /** Whether the venv is to hold the runfiles too. */
  copy: boolean;
  env: NodeJS.ProcessEnv;
  progress: Progress;
}

export interface WrittenVenv {
  /** mypy types no module of a folder on sys.path without `py.typed`, unless MYPYPATH has it too. */
  mypyPath: string[];
  /** The `.dist-info` folders of installed packages that gave way to the binary's. */
  replaced: string[];
}

/** Writes a venv that works with no launcher, and that an installer may change. */
export function writeLastingVenv(inspected: Inspected, request: VenvRequest): WrittenVenv {
  const { tree, interpreter } = inspected;
  const { location, copy, env, progress } = request;
  progress('Reading the runfiles');
  const plan = planForEditor(inspected);
  const copyName = `${nameOf(plan.spec.key)}.runfiles`;
  const runfiles = copy ? `${location}/${copyName}` : tree.root;
  const pathOf = ({ base, path }: Place): string =>
    childKey(base === 'venv' ? location : runfiles, path);
  // From Python 3.15, a line for a folder that is not there is reported at every start.
  const listedRoots = [...plan.imports.before, ...plan.imports.after].filter((key) =>
    tree.isFolder(key),
  );
  const mypyPath = listedRoots
    .filter((key) => !plan.wheels.some((wheel) => wheel.key === key))
    .map((key) => childKey(runfiles, key));
  const given = { ...variablesOf(plan, interpreter.wrapper), RUNFILES_DIR: runfiles };
  const activate = renderActivate(location, [
    ...Object.entries(given)
      .filter(([name]) => isAssignable(name))
      .map(([name, value]): [string, string] => [name, quote(value)]),
    ...appending(plan.libraries.variable, plan.libraries.searchPath.map(pathOf)),
    ...appending('MYPYPATH', mypyPath),
  ]);
  const bundled = copy ? findBundledPython(inspected, env) : undefined;
  const executable = bundled ? `${runfiles}/${bundled.key}` : interpreter.executable;
  const isCopy = copy || inspected.isCopy;
  const items = new Map([
    ...venvItems(plan, {
      runfiles,
      isCopy,
      givenInits: isCopy ? findGivenInits(tree, plan.wheels) : undefined,
      listedRoots,
      outerSitePackages: interpreter.outerSitePackages,
      variables: Object.entries({ MYPYPATH: mypyPath.join(':'), ...given }),
    }),
    ...scriptItems(plan, location),
    ...interpreterItems(plan, { ...interpreter, executable }),
    ...missingRecords(plan),
    ...(copy ? [] : staleGuard(tree, plan)),
    ['bin/activate', textFile(activate)],
  ]);
  const replaced = replaceFolder(location, (folder) => {
    if (copy) copyTree(tree, `${folder}/${copyName}`, progress);
    let done = 0;
    items.forEach((item, path) => {
      progress('Linking', done++, items.size);
      const [node, to] = [plan.layout.get(path), `${folder}/${path}`];
      if (node?.kind !== 'link' || item.kind !== 'link') writeItem(to, item);
      else if (isRewritten(path)) copyFile(tree.pathOf(node.key), to, 0o644);
      else if (copy) linkOrCopy(realpathSync.native(`${folder}/${copyName}/${node.key}`), to);
      else writeItem(to, item);
    });
    progress('Finishing');
  });
  return { mypyPath, replaced };
}

function planForEditor({ tree, plan }: Inspected): Plan {
  const layout = unfold(tree, plan.layout, plan.wheels);
  addPip(layout);
  return { ...plan, layout, libraries: withRpathFolders(plan) };
}

/** The shell word that adds folders to the end of a variable. */
function appending(name: string, folders: string[]): [name: string, word: string][] {
  return folders.length ? [[name, `"\${${name}:+$${name}:}"${quote(folders.join(':'))}`]] : [];
}
