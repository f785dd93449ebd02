import { childKey } from '../../base/keys.js';
import type { Plan } from '../../plan/plan.js';
import { sitePackagesOf } from '../../plan/venv/merge.js';
import START from '../hook/__init__.py';
import ADJUST from '../hook/adjust.py';
import BINARY_INFO from '../hook/bazel_binary_info.py';
import BYTECODE from '../hook/bytecode.py';
import INSTALLERS from '../hook/installers.py';
import LCOV from '../hook/lcov.py';
import NAMESPACES from '../hook/namespaces.py';
import PACKS from '../hook/packs.py';
import RUN from '../hook/run.py';
import { FOLDER, textFile, type Item } from './items.js';

export const HOOK = '_pylaunch_site';
export const RUNNER = `${HOOK}/run.py`;
const MODULES = {
  adjust: ADJUST,
  bytecode: BYTECODE,
  installers: INSTALLERS,
  lcov: LCOV,
  namespaces: NAMESPACES,
  run: RUN,
};

export interface StartupTarget {
  /** Absolute; empty in a plan, whose writer knows it. */
  runfiles: string;
  /** Whether given files are plain, as the `__init__.py` files that Bazel made up are. */
  isCopy: boolean;
  /** The `__init__.py` files outside wheels that are not made up, if that is known. */
  givenInits?: string[];
  outerSitePackages?: string;
  /** For a venv that is used with no launcher to set them. */
  variables?: [name: string, value: string][];
  /** Import roots to name for editors and type checkers, which run no hook. */
  listedRoots?: string[];
}

type Value = string | number | boolean | Value[];

/** The files that set up each interpreter of the venv. */
export function startupItems(plan: Plan, target: StartupTarget): [string, Item][] {
  const { spec, settings, imports, aliases, libraries } = plan;
  const { variables = [], givenInits } = target;
  const config: Record<string, Value> = {
    runfiles: target.runfiles,
    outer: target.outerSitePackages ?? '',
    is_copy: target.isCopy,
    has_packs: plan.packs.length > 0,
    guards_site: !target.listedRoots,
    lists_given: givenInits !== undefined,
    before: imports.before,
    after: imports.after,
    libraries: libraries.searchPath.map(({ base, path }) => [base, path]),
    library_variable: libraries.variable,
    aliases,
    isolated: settings.isolated,
    bytecode: settings.bytecode,
    variables,
    adjust:
      aliases.length + variables.length > 0 || settings.isolated || settings.bytecode !== 'default',
    main: plan.entry.file ?? '',
    workspace: spec.workspace,
    build_data: spec.buildData ?? '',
  };
  const values = Object.entries(config).map(([name, value]) => `${name}=${toPython(value)}`);
  const files: Record<string, Item> = {
    // The name sorts first, so the wheels' own start-up files can import from every root.
    '00-pylaunch.pth': textFile(`${listRoots(target)}import ${HOOK}; ${HOOK}.start()\n`),
    // For Python 3.18, which ignores import lines (PEP 829). With the same name it would switch
    // ours off from 3.15, and entry points run only after the import lines of the wheels.
    '00-pylaunch-site.start': textFile(`${HOOK}:start\n`),
    [HOOK]: FOLDER,
    [`${HOOK}/__pycache__`]: FOLDER,
    [`${HOOK}/__init__.py`]: textFile(`${START}config.update(${values.join(', ')})\n`),
  };
  for (const [name, source] of Object.entries(MODULES))
    files[`${HOOK}/${name}.py`] = textFile(source);
  if (givenInits) files[`${HOOK}/given.txt`] = textFile(`\n${givenInits.join('\n')}\n`);
  if (plan.packs.length) {
    const lines = plan.packs.map(({ name, root, pack }) => `${name}\t${root}\t${pack}\n`);
    files[`${HOOK}/packs.py`] = textFile(PACKS);
    files[`${HOOK}/packs.txt`] = textFile(`\n${lines.join('')}`);
  }
  if (spec.buildData)
    Object.assign(files, { __pycache__: FOLDER, 'bazel_binary_info.py': textFile(BINARY_INFO) });
  const site = sitePackagesOf(plan.libName);
  return Object.entries(files).map(([path, item]) => [`${site}/${path}`, item]);
}

/** Replaces our fixed sources by their length, which is quicker to hash and differs by release. */
export function abridgeStartup(content: string): string {
  const source = [START, PACKS, ...Object.values(MODULES)].find((each) => content.startsWith(each));
  return source ? source.length + content.slice(source.length) : content;
}

function listRoots({ runfiles, listedRoots = [] }: StartupTarget): string {
  return (
    listedRoots
      .map((key) => `${childKey(runfiles, key)}\n`)
      // Python reads this file in the locale's encoding, and trims each line.
      .filter((line) => /^[ -~]*[!-~]\n$/.test(line))
      .join('')
  );
}

/** Text becomes bytes, which name the same file in any locale. */
function toPython(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(toPython).join(',')}]`;
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'number') return String(value);
  const escape = (text: string): string =>
    Buffer.from(text).toString('hex').replace(/../g, '\\x$&');
  return `b"${value.replace(/[^ !#-[\]-~]+/g, escape)}"`;
}
