import type { PythonTraits } from '../locks/python-traits.js';
import { sitePackagesOf } from '../plan/venv/merge.js';
import { doubtsOf } from './doubts.js';
import { childOf, LaunchFiles, type Location } from './files.js';
import { Finder, type Found } from './finder.js';
import { describeUnchecked } from './foreign.js';
import type { Inspected } from './inspect.js';
import { suggestModules } from './near-names.js';
import { startupFilesIn, sysPathOf } from './sys-path.js';

export interface ImportReport {
  module: string;
  /** `unknown`: it has no file, but there is code that may supply it. */
  kind: 'built-in' | 'module' | 'package' | 'namespace' | 'missing' | 'unknown';
  /** The file that Python will run. */
  file?: string;
  /** Where a package's submodules come from. */
  folders: string[];
  /** Files of the same module name that lose. */
  hides: string[];
  /** What else is known, and what only running would show. */
  notes: string[];
  /** For a name with no file: those that may have been meant. */
  suggestions: string[];
}

const BUILT_IN: Found = { directories: [] };

/** Follows Python's search on the plan alone, so none of the program runs. */
export function traceImport(
  inspected: Inspected,
  traits: PythonTraits,
  module: string,
): ImportReport {
  const { plan } = inspected;
  const known = { module, folders: [], hides: [], notes: [], suggestions: [] };
  if (module === 'os.path') {
    const notes = [`it is another name for ${traits.osPath}`];
    return { ...traceImport(inspected, traits, traits.osPath), module, notes };
  }
  if (module === 'bazel_binary_info' && plan.spec.buildData)
    return { ...known, kind: 'module', notes: ['the launcher writes it into the venv'] };
  const files = new LaunchFiles(inspected);
  const finder = new Finder(inspected, files, [...traits.extensionSuffixes, '.py', '.pyc']);
  const roots = sysPathOf(inspected, traits).map(({ place }) => place);
  const names = module.split('.');
  const chain = follow(finder, traits, roots, names);
  const found = chain[names.length - 1];
  const file = found?.file && files.pathOf(found.file);
  const hides = rivalsOf(inspected, finder, roots, names)
    .flatMap((rival) => files.pathOf(rival) ?? [])
    .filter((rival, index, all) => rival !== file && all.indexOf(rival) === index);
  const site = { base: 'venv', path: sitePackagesOf(plan.libName) } as const;
  const startup = startupFilesIn(files, site);
  const doubts = doubtsOf({ files, finder, startup, roots, names, chain });
  if (!found && inspected.foreign)
    doubts.notes.push(...describeUnchecked(inspected.foreign, inspected.interpreter));
  if (!found) {
    const search = { inspected, files, traits, roots, names, chain };
    const kind = doubts.mayExist ? 'unknown' : 'missing';
    return { ...known, kind, hides, notes: doubts.notes, suggestions: suggestModules(search) };
  }
  const notes = [...doubts.notes];
  if (file && traits.frozen.includes(module))
    notes.push('Python runs the copy of it that is frozen into the interpreter');
  if (inspected.tree.keepsSymlinks && finder.isImplicitInit(found))
    notes.push('its empty __init__.py is implicit: Bazel added it');
  const sourcesOf = (directory: Location): string[] => {
    const path = files.pathOf(directory);
    if (path) return [path];
    const inner = typeof directory === 'string' ? '' : directory.path.slice(site.path.length);
    const runfilesPaths = plan.wheels.flatMap((wheel) =>
      wheel.staysInRunfiles ? [] : wheel.runfilesPath + inner,
    );
    const { tree } = inspected;
    return runfilesPaths
      .filter((runfilesPath) => tree.isDirectory(runfilesPath))
      .map((runfilesPath) => tree.pathOf(runfilesPath));
  };
  const directories = found.directories.flatMap(sourcesOf);
  return { ...known, kind: kindOf(found), file, folders: directories, hides, notes };
}

/** The module and its parents, from the top and as far as they are found. */
function follow(finder: Finder, traits: PythonTraits, roots: Location[], names: string[]): Found[] {
  const chain: Found[] = [];
  for (const [index, name] of names.entries()) {
    const dotted = names.slice(0, index + 1).join('.');
    const found = traits.builtins.includes(dotted)
      ? BUILT_IN
      : (finder.find(chain.at(-1)?.directories ?? roots, name, index === 0) ??
        (traits.frozen.includes(dotted) ? BUILT_IN : undefined));
    if (!found) break;
    chain.push(found);
  }
  return chain;
}

function kindOf({ file, directories }: Found): ImportReport['kind'] {
  if (!file) return directories.length ? 'namespace' : 'built-in';
  const name = typeof file === 'string' ? file : file.path;
  return /\/__init__\.[^/]+$/.test(name) ? 'package' : 'module';
}

/** Every real file of this module name, also in the wheels that lost. */
function rivalsOf(
  { plan, tree }: Inspected,
  finder: Finder,
  roots: Location[],
  names: string[],
): Location[] {
  const runfilesPaths = [
    ...plan.spec.imports,
    ...plan.wheels.map(({ runfilesPath }) => runfilesPath),
  ];
  const name = names.at(-1) ?? '';
  return [...roots, ...runfilesPaths.map((path): Location => ({ base: 'runfiles', path }))].flatMap(
    (root) => {
      const parent = names.slice(0, -1).reduce(childOf, root);
      const directories = [childOf(parent, name)];
      const inits = finder
        .filesOf(childOf(parent, name), '__init__')
        .filter((file) => !(tree.keepsSymlinks && finder.isImplicitInit({ file, directories })));
      return [...inits, ...finder.filesOf(parent, name)];
    },
  );
}
