import { childPath } from '../../base/relative-paths.js';
import type { Plan } from '../../plan/plan.js';
import { sitePackagesOf } from '../../plan/venv/merge.js';
import type { Place } from '../../plan/venv/place.js';
import BINARY_INFO from '../hook/bazel_binary_info.py';
import RUN from '../hook/run.py';
import { DIRECTORY, textFile, type Item } from './items.js';
import { toPython, type Value } from './python-literal.js';

export const HOOK = '_pylaunch_site';
export const RUNNER = `${HOOK}/run.py`;
/**
 * For Python 3.18, which ignores import lines (PEP 829). With the name of our `.pth` file it would
 * switch that off from 3.15, and entry points run only after the import lines of the wheels.
 */
export const ENTRY_POINT_FILE = '00-pylaunch-site.start';
/** These Pythons do not need that file, and would import 30 modules to run it. */
export const READS_BOTH_FILES = ['3.15', '3.16', '3.17'];

export interface StartupTarget {
  /** Absolute; empty in a plan, whose writer knows it. */
  runfiles: string;
  /** From hook-source.ts; empty in a plan, whose writer has it. */
  hookSource: string;
  /** Whether the runfiles were copied, so that implicit `__init__.py` files look like any other. */
  isCopy: boolean;
  /** The `__init__.py` files outside wheels that are not implicit, if that is known. */
  givenInits?: string[];
  outerSitePackages?: string;
  /** For a venv that is used with no launcher. Each is set if it has no value, or the placeholder. */
  variables?: [name: string, value: string, ...placeholder: string[]][];
  /** Import roots to name for editors and type checkers, which run no hook. */
  listedRoots?: string[];
}

/** The files that set up each interpreter of the venv. */
export function startupItems(plan: Plan, target: StartupTarget): [string, Item][] {
  const files: Record<string, Item> = {
    // The name sorts first, so the wheels' own start-up files can import from every root.
    '00-pylaunch.pth': textFile(`${listRoots(target)}import ${HOOK}; ${HOOK}.start()\n`),
    [HOOK]: DIRECTORY,
    [`${HOOK}/__pycache__`]: DIRECTORY,
    [`${HOOK}/__init__.py`]: textFile(
      `${target.hookSource}config.update(${toPython(configOf(plan, target))})\n`,
    ),
    [RUNNER]: textFile(RUN),
  };
  if (!READS_BOTH_FILES.some((version) => plan.libName.startsWith(`python${version}`)))
    files[ENTRY_POINT_FILE] = textFile(`${HOOK}:start\n`);
  if (plan.spec.buildData) files['bazel_binary_info.py'] = textFile(BINARY_INFO);
  const site = sitePackagesOf(plan.libName);
  return Object.entries(files).map(([path, item]) => [`${site}/${path}`, item]);
}

/** Whether the text of a hook's `__init__.py` lists the `givenInits`. */
export function listsGivenInits(hook: string): boolean {
  return /"given_inits":b"[^"]/.test(hook);
}

function configOf(plan: Plan, target: StartupTarget): Value {
  const { spec, settings, imports, aliases, libraries, packs } = plan;
  const { variables = [], givenInits } = target;
  const toPair = ({ base, path }: Place): Value => [base, path];
  // The hook searches these as bytes, which costs less than to unpack a list.
  const toTable = (lines: string[]): string => `\n${lines.join('\n')}\n`;
  const packLines = packs.map(({ name, root, pack }) => `${name}\t${root}\t${pack}`);
  return {
    runfiles: target.runfiles,
    outer: target.outerSitePackages ?? '',
    built_runfiles: '',
    editable: [],
    lock: '',
    expand_for: {},
    before: imports.before,
    after: imports.after,
    aliases,
    is_copy: target.isCopy,
    given_inits: givenInits ? toTable(givenInits) : '',
    packs: packs.length ? toTable(packLines) : '',
    protects_site: !target.listedRoots,
    library_variable: libraries.variable,
    libraries: libraries.searchPath.map(toPair),
    private_libraries: libraries.unexported.map(toPair),
    fallback_libraries: libraries.fallback.map(toPair),
    has_settings: variables.length > 0 || settings.isolated || settings.bytecode !== 'default',
    isolated: settings.isolated,
    bytecode: settings.bytecode,
    variables,
    main: plan.entry.file ?? '',
    workspace: spec.workspace,
    build_data: spec.buildData ?? '',
  };
}

function listRoots({ runfiles, listedRoots = [] }: StartupTarget): string {
  return (
    listedRoots
      .map((runfilesPath) => `${childPath(runfiles, runfilesPath)}\n`)
      // Python reads this file in the locale's encoding, and trims each line.
      .filter((line) => /^[ -~]*[!-~]\n$/.test(line))
      .join('')
  );
}
