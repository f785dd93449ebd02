import type { LaunchFiles, Location } from './files.js';
import type { Finder, Found } from './finder.js';
import type { StartupFile } from './sys-path.js';

export interface Doubts {
  /** Whether there are signs that a module with no file imports all the same. */
  mayExist: boolean;
  notes: string[];
}

interface Search {
  files: LaunchFiles;
  finder: Finder;
  startup: StartupFile[];
  roots: Location[];
  names: string[];
  /** The module and its parents, as far as they were found. */
  chain: Found[];
}

const ADDS_MODULES =
  /sys\.modules(\[.*\]\s*=(?!=)|\.setdefault|\.update)|sys\.(meta_path|path_hooks)|\bapipkg\b/;
const CHANGES_PATH = /\b__path__(\[.*\])?\s*(\+?=(?!=)|\.(append|insert|extend)\b)/;
const ONLY_RUNNING = 'only running would show';

/** Says where code, which is never run here, could change the answer. */
export function doubtsOf(search: Search): Doubts {
  const { files, startup, roots, names, chain } = search;
  const [top = ''] = names;
  const hooks = startup.filter(({ code }) => code.split(/[^\p{L}\p{N}]+/u).includes(top));
  const notes = hooks.map(({ name }) => `${name} names ${top}; ${ONLY_RUNNING} what it does to it`);
  if (chain.length === names.length) return { mayExist: true, notes };
  if (chain.length) return doubtsAboutChild(search);
  const archives = roots.filter((root) => files.isFile(root));
  for (const archive of archives)
    notes.push(`${files.pathOf(archive)} is an archive; ${ONLY_RUNNING} what it holds`);
  return { mayExist: notes.length > 0, notes };
}

function doubtsAboutChild({ files, finder, names, chain }: Search): Doubts {
  const parent = chain.at(-1) as Found;
  const name = names.slice(0, chain.length).join('.');
  const where = parent.file && files.pathOf(parent.file);
  const question = `${ONLY_RUNNING} whether it adds ${names[chain.length]}`;
  const isCompiled = where ? !where.endsWith('.py') : !parent.directories.length;
  if (isCompiled) return { mayExist: true, notes: [`${name} is compiled; ${question}`] };
  const code = parent.file ? files.readText(parent.file) : '';
  const isShim = finder.isNamespaceShim(parent);
  // A plain module has no other use for these than to pass for a package.
  const isPretending = !parent.directories.length && /sys\.modules|__path__/.test(code);
  if (isPretending || ADDS_MODULES.test(code) || (CHANGES_PATH.test(code) && !isShim)) {
    const note = `${name} (${where}) makes modules as it runs; ${question}`;
    return { mayExist: true, notes: [note] };
  }
  const runsMore = /\bimport\b/.test(code) && !isShim;
  const note = `${name} (${where}) shows no sign of making modules, but ${question}`;
  return { mayExist: false, notes: runsMore ? [note] : [] };
}
