import { isNearName } from '../base/words.js';
import type { PythonTraits } from '../locks/python-traits.js';
import { isRegularPackage } from '../plan/venv/init-files.js';
import { readRecord } from '../plan/wheels/metadata.js';
import { normalizeName } from '../plan/wheels/wheels.js';
import type { Tree } from '../read/tree/tree.js';
import { childOf, type LaunchFiles, type Location } from './files.js';
import type { Found } from './finder.js';
import type { Inspected } from './inspect.js';

interface Miss {
  inspected: Inspected;
  files: LaunchFiles;
  traits: PythonTraits;
  roots: Location[];
  names: string[];
  /** The parents that were found. */
  chain: Found[];
}

const MAX_SUGGESTIONS = 5;
const MODULE_FILE = /^([\p{L}_][\p{L}\p{N}_]*)(\.pyc?|(\.[^.]+)?\.so)?$/u;

/** What a distribution of this name is imported as, and modules that are a slip of the hand away. */
export function suggestModules({ inspected, files, traits, roots, names, chain }: Miss): string[] {
  const [parents, wanted = ''] = [names.slice(0, chain.length), names[chain.length]];
  const siblings = (chain.at(-1)?.directories ?? roots).flatMap((directory) =>
    files.list(directory).flatMap((name) => {
      const [, module = '', suffix] = MODULE_FILE.exec(name) ?? [];
      const isWanted = module !== '' && module !== wanted && isNear(module, wanted);
      return isWanted && (suffix || files.isDirectory(childOf(directory, name))) ? module : [];
    }),
  );
  if (!chain.length) siblings.push(...traits.builtins.filter((name) => isNear(name, wanted)));
  const near = siblings.map((name) => [...parents, name].join('.'));
  const module = names.join('.');
  const all = [...modulesOfDistribution(inspected, chain.length ? module : wanted), ...near];
  return [...new Set(all)].filter((name) => name !== module).slice(0, MAX_SUGGESTIONS);
}

function modulesOfDistribution({ tree, plan }: Inspected, name: string): string[] {
  const wanted = normalizeName(name);
  return plan.wheels.flatMap(({ runfilesPath, distributions }) => {
    const distribution = distributions.find((each) => each.name === wanted);
    if (!distribution) return [];
    // Where distributions share a directory, only RECORD says which part is whose.
    const recorded = new Set(readRecord(tree, distribution).map((path) => path.split('/')[0]));
    const isOwn = (entry: string): boolean => distributions.length === 1 || recorded.has(entry);
    const modules = modulesIn(tree, runfilesPath, isOwn);
    const open = modules.filter((module) => !module.startsWith('_'));
    return open.length ? open : modules;
  });
}

/** A namespace such as `google` says little, so the modules in it are named. */
function modulesIn(
  tree: Tree,
  directory: string,
  isOwn: (entry: string) => boolean = () => true,
  depth = 0,
): string[] {
  return [...tree.list(directory).keys()].filter(isOwn).flatMap((entry) => {
    const [, module, suffix] = MODULE_FILE.exec(entry) ?? [];
    const runfilesPath = `${directory}/${entry}`;
    if (!module || module === '__init__') return [];
    if (suffix || isRegularPackage(tree, runfilesPath)) return module;
    const inner = depth < 2 ? modulesIn(tree, runfilesPath, undefined, depth + 1) : [];
    return inner.map((name) => `${module}.${name}`);
  });
}

function isNear(one: string, other: string): boolean {
  return isNearName(normalizeName(one), normalizeName(other));
}
