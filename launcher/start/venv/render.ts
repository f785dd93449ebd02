import { posix } from 'node:path';
import { parentPath } from '../../base/relative-paths.js';
import { assign } from '../../base/shell.js';
import type { Plan } from '../../plan/plan.js';
import { runfileAt } from '../../plan/venv/merge.js';
import { GATHERED_DIRECTORY } from '../../plan/venv/place.js';
import { renderScript } from '../../plan/venv/scripts.js';
import type { Interpreter } from '../../read/interpreter/interpreter.js';
import { startupItems, type StartupTarget } from './hook-files.js';
import { DIRECTORY, textFile, type Item } from './items.js';
import PYTHON3 from './python3.sh';

export const BYTECODE_DIRECTORY = '.pylaunch/bytecode';
/** Always a symlink to the interpreter, while `bin/python3` may be a script. */
const BARE_PYTHON = 'bin/python-bare';

/** All of the venv that depends neither on its own place nor on the interpreter's. */
export function venvItems(plan: Plan, target: StartupTarget): Map<string, Item> {
  const items = new Map<string, Item>();
  const symlink = (runfilesPath: string): Item => ({
    kind: 'symlink',
    target: `${target.runfiles}/${runfilesPath}`,
  });
  plan.layout.forEach((node, path) => {
    if (node.kind === 'directory') items.set(path, DIRECTORY);
    if (node.kind === 'symlink') items.set(path, symlink(node.runfilesPath));
  });
  for (const [path, item] of scriptItems(plan)) items.set(path, item);
  for (const [path, item] of startupItems(plan, target)) items.set(path, item);
  for (const [name, place] of plan.libraries.gathered) {
    const path = `${GATHERED_DIRECTORY}/${name}`;
    const runfilesPath = place.base === 'venv' ? runfileAt(plan.layout, place.path) : place.path;
    if (runfilesPath) items.set(parentPath(path), DIRECTORY).set(path, symlink(runfilesPath));
  }
  // Installations that keep compiled packages in lib64 expect it, as the venv module knows.
  items.set('lib64', { kind: 'symlink', target: 'lib' });
  items.set('bin/python', { kind: 'symlink', target: 'python3' });
  if (interpreterSymlinkOf(plan) === BARE_PYTHON) items.set('bin/python3', interpreterScript(plan));
  return items;
}

/**
 * @param location The venv's absolute path, for a plain `#!` line. Its `python3` has to be a symlink.
 */
export function scriptItems({ layout }: Plan, location?: string): [string, Item][] {
  const python = location && `${location}/bin/python3`;
  const items: [string, Item][] = [];
  layout.forEach((node, path) => {
    if (node.kind !== 'script') return;
    items.push([
      path,
      { kind: 'file', content: renderScript(node.source, python), executable: true },
    ]);
  });
  return items;
}

export function interpreterSymlinkOf({ settings }: Pick<Plan, 'settings'>): string {
  return settings.bytecode === 'cache' || settings.isolated ? BARE_PYTHON : 'bin/python3';
}

export function interpreterItems(
  plan: Plan,
  { executable, version, libName, hasSystemPackages }: Interpreter,
): [string, Item][] {
  const config = [
    `home = ${posix.dirname(executable)}`,
    `include-system-site-packages = ${hasSystemPackages && !plan.settings.isolated}`,
    `version = ${version.join('.')}\n`,
  ];
  return [
    ['pyvenv.cfg', textFile(config.join('\n'))],
    [interpreterSymlinkOf(plan), { kind: 'symlink', target: executable }],
    [`bin/${libName}`, { kind: 'symlink', target: 'python3' }],
    // A free-threaded Python has the usual name too.
    [`bin/${libName.replace(/t$/, '')}`, { kind: 'symlink', target: 'python3' }],
  ];
}

function interpreterScript({ settings }: Plan): Item {
  const values = assign({
    bare_python: BARE_PYTHON,
    bytecode_directory: settings.bytecode === 'cache' ? BYTECODE_DIRECTORY : '',
    hides_pythonpath: settings.isolated ? 'yes' : '',
  });
  const content = `#!/bin/sh\n${values}${PYTHON3}`;
  return { kind: 'file', executable: true, content };
}
