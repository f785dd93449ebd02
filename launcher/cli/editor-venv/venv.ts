import { childKey, nameOf } from '../../base/keys.js';
import { quote } from '../../base/quote.js';
import { findGivenInits } from '../../plan/venv/init-files.js';
import type { Place } from '../../plan/venv/place.js';
import { isAssignable, variablesOf } from '../../start/command/command.js';
import { textFile, writeItem } from '../../start/venv/items.js';
import { interpreterItems, scriptItems, venvItems } from '../../start/venv/render.js';
import type { Inspected } from '../inspect/binary.js';
import { findBundledPython } from '../zip/python-needs.js';
import { renderActivate } from './activate.js';
import { copyTree, mirror } from './copy.js';
import { replaceFolder } from './replace.js';

/** Writes a venv that works with no launcher. With `copy`, it holds the runfiles too. */
export function writeLastingVenv(
  inspected: Inspected,
  location: string,
  copy: boolean,
  env: NodeJS.ProcessEnv,
): void {
  const { tree, plan, interpreter } = inspected;
  const copyName = `${nameOf(plan.spec.key)}.runfiles`;
  const runfiles = copy ? `${location}/${copyName}` : tree.root;
  const variables = Object.entries({
    ...variablesOf(plan, interpreter.wrapper),
    RUNFILES_DIR: runfiles,
  });
  const bundled = copy ? findBundledPython(inspected, env) : undefined;
  const executable = bundled ? `${runfiles}/${bundled.key}` : interpreter.executable;
  const { outerSitePackages } = interpreter;
  const pathOf = ({ base, path }: Place): string =>
    childKey(base === 'venv' ? location : runfiles, path);
  const { searchPath, variable } = plan.libraries;
  const exported = variables
    .filter(([name]) => isAssignable(name))
    .map(([name, value]): [string, string] => [name, quote(value)]);
  const folders = quote(searchPath.map(pathOf).join(':'));
  if (searchPath.length) exported.push([variable, `"\${${variable}:+$${variable}:}"${folders}`]);
  const isCopy = copy || !tree.keepsLinks;
  const givenInits = copy ? findGivenInits(tree, plan.wheels) : undefined;
  // From Python 3.15, a line for a folder that is not there is reported at every start.
  const listedRoots = [...plan.imports.before, ...plan.imports.after].filter((key) =>
    tree.isFolder(key),
  );
  const items = new Map([
    ...venvItems(plan, { runfiles, isCopy, givenInits, listedRoots, outerSitePackages, variables }),
    ...scriptItems(plan, location),
    ...interpreterItems(plan, { ...interpreter, executable }),
    ['bin/activate', textFile(renderActivate(location, exported))],
  ]);
  replaceFolder(location, (folder) => {
    if (copy) copyTree(tree, `${folder}/${copyName}`);
    items.forEach((item, path) => {
      const node = plan.layout.get(path);
      if (copy && node?.kind === 'link')
        mirror(`${folder}/${copyName}/${node.key}`, `${folder}/${path}`);
      else writeItem(`${folder}/${path}`, item);
    });
  });
}
