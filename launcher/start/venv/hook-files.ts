import { toBytes } from '../../base/bytes.js';
import { childKey } from '../../base/keys.js';
import { USUAL_FALLBACK } from '../../plan/libraries/plan.js';
import type { Plan } from '../../plan/plan.js';
import { sitePackagesOf } from '../../plan/venv/merge.js';
import type { Place } from '../../plan/venv/place.js';
import LOADER from '../hook/__init__.py';
import BINARY_INFO from '../hook/bazel_binary_info.py';
import BYTECODE from '../hook/bytecode.py';
import COLLECTORS from '../hook/collectors.py';
import COVERAGE_PATHS from '../hook/coverage_paths.py';
import EDITABLE from '../hook/editable.py';
import IMPORTING from '../hook/importing.py';
import INSTALLERS from '../hook/installers.py';
import LCOV from '../hook/lcov.py';
import LIBRARIES from '../hook/libraries.py';
import LOCK from '../hook/lock.py';
import MAIN_FOLDER from '../hook/main_folder.py';
import MEASURING from '../hook/measuring.py';
import MIRRORS from '../hook/mirrors.py';
import NAMESPACES from '../hook/namespaces.py';
import PACKS from '../hook/packs.py';
import PATHS from '../hook/paths.py';
import PLACES from '../hook/places.py';
import PLAIN from '../hook/plain.py';
import PYTHONPATH from '../hook/pythonpath.py';
import RUN from '../hook/run.py';
import SETTINGS from '../hook/settings.py';
import START from '../hook/start.py';
import UNFOLDING from '../hook/unfolding.py';
import WORKSPACE_VIEW from '../hook/workspace_view.py';
import WRITTEN_FILES from '../hook/written_files.py';
import { FOLDER, textFile, type Item } from './items.js';

export const HOOK = '_pylaunch_site';
export const RUNNER = `${HOOK}/run.py`;
/**
 * For Python 3.18, which ignores import lines (PEP 829). With the name of our `.pth` file it would
 * switch that off from 3.15, and entry points run only after the import lines of the wheels.
 */
export const ENTRY_POINT_FILE = '00-pylaunch-site.start';
/** These Pythons do not need that file, and would import 30 modules to run it. */
export const READS_BOTH_FILES = ['3.15', '3.16', '3.17'];
/** The modules that `__init__.py` holds as text. */
export const HOOK_MODULES = {
  bytecode: BYTECODE,
  collectors: COLLECTORS,
  coverage_paths: COVERAGE_PATHS,
  editable: EDITABLE,
  importing: IMPORTING,
  installers: INSTALLERS,
  lcov: LCOV,
  libraries: LIBRARIES,
  lock: LOCK,
  main_folder: MAIN_FOLDER,
  measuring: MEASURING,
  mirrors: MIRRORS,
  namespaces: NAMESPACES,
  packs: PACKS,
  paths: PATHS,
  places: PLACES,
  plain: PLAIN,
  pythonpath: PYTHONPATH,
  settings: SETTINGS,
  start: START,
  unfolding: UNFOLDING,
  workspace_view: WORKSPACE_VIEW,
  written_files: WRITTEN_FILES,
};

export interface StartupTarget {
  /** Absolute; empty in a plan, whose writer knows it. */
  runfiles: string;
  /** Whether the runfiles were copied, so that Bazel's added files look like any other. */
  isCopy: boolean;
  /** The `__init__.py` files outside wheels that are not made up, if that is known. */
  givenInits?: string[];
  outerSitePackages?: string;
  /** For a venv that is used with no launcher. Each is set if it has no value, or the placeholder. */
  variables?: [name: string, value: string, ...placeholder: string[]][];
  /** Import roots to name for editors and type checkers, which run no hook. */
  listedRoots?: string[];
}

type Value = string | boolean | Value[] | { [name: string]: Value };

/** It is most of a plan, and the same in all that a worker makes. */
let sourcesLiteral: string | undefined;

/** The files that set up each interpreter of the venv. */
export function startupItems(plan: Plan, target: StartupTarget): [string, Item][] {
  sourcesLiteral ??= toPython(HOOK_MODULES);
  const files: Record<string, Item> = {
    // The name sorts first, so the wheels' own start-up files can import from every root.
    '00-pylaunch.pth': textFile(`${listRoots(target)}import ${HOOK}; ${HOOK}.start()\n`),
    [HOOK]: FOLDER,
    [`${HOOK}/__pycache__`]: FOLDER,
    [`${HOOK}/__init__.py`]: textFile(
      `${LOADER}config.update(${toPython(configOf(plan, target))}, sources=${sourcesLiteral})\n`,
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
    folded: [],
    before: imports.before,
    after: imports.after,
    aliases,
    is_copy: target.isCopy,
    given_inits: givenInits ? toTable(givenInits) : '',
    packs: packs.length ? toTable(packLines) : '',
    guards_site: !target.listedRoots,
    library_variable: libraries.variable,
    libraries: libraries.searchPath.map(toPair),
    private_libraries: libraries.unexported.map(toPair),
    fallback_libraries: libraries.fallback.map(toPair),
    usual_fallback: USUAL_FALLBACK,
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
  if (typeof value === 'object') {
    const members = Object.entries(value).map(([name, each]) => `"${name}":${toPython(each)}`);
    return `{${members.join(',')}}`;
  }
  const escape = (text: string): string => toBytes(text).toString('hex').replace(/../g, '\\x$&');
  // JSON escapes ASCII as Python does, but for control characters, and much sooner than we could.
  const isPlain = !/[^\t\n -~]/.test(value);
  return isPlain ? `b${JSON.stringify(value)}` : `b"${value.replace(/[^ !#-[\]-~]+/g, escape)}"`;
}
