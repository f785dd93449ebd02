import { childPath } from '../base/relative-paths.js';
import type { PythonTraits } from '../locks/python-traits.js';
import type { Loaded } from '../plan/libraries/loaded.js';
import type { Place } from '../plan/venv/place.js';
import type { Conflict } from '../plan/wheels/conflicts.js';
import { exactVersion } from '../plan/wheels/metadata.js';
import { findSettings } from '../read/program.js';
import { findMisfitWheels } from './check.js';
import { dryRun } from './dry-run.js';
import { describeUnchecked } from './foreign.js';
import type { Inspected } from './inspect.js';
import { launchVenvOf } from './launch-venv.js';
import { sysPathOf } from './sys-path.js';

export interface LibraryNode {
  name: string;
  via: Loaded['via'];
  path?: string;
  needs: LibraryNode[];
}

export interface Explanation {
  target: string;
  runfiles: { root: string; manifest?: string; reason: string };
  settings?: string;
  /** The plan in the runfiles, if a launch follows it. */
  plan?: string;
  /** Which of rules_python's interfaces pylaunch's rules build on. Only the toolchain names it. */
  rulesPythonApi?: string;
  interpreter: { requested: string; found: string; executable: string; version: string };
  venv: string;
  sysPath: { path: string; source: string }[];
  distributions: { name: string; version: string; repository: string }[];
  conflicts: Conflict[];
  /** Whether `onConflict` makes the launch fail. */
  refused: boolean;
  libraries: LibraryNode[];
  warnings: string[];
  /** For a binary of another platform: what only its Python could have told. */
  unchecked?: string[];
  command: string[];
  variables: Record<string, string>;
}

export async function explain(
  inspected: Inspected,
  traits: PythonTraits,
  env: NodeJS.ProcessEnv,
): Promise<Explanation> {
  const { tree, plan, interpreter, located, isFromManifest } = inspected;
  const { requested, found, executable, version } = interpreter;
  const venv = launchVenvOf(inspected, env);
  const pathOf = (place: Place | string): string =>
    typeof place === 'string'
      ? place
      : childPath(place.base === 'venv' ? venv : tree.root, place.path);
  const toNode = ({ name, via, library, systemPath, needs }: Loaded): LibraryNode => ({
    name,
    via,
    path: library ? tree.pathOf(library.runfilesPath) : systemPath,
    needs: needs.map(toNode),
  });
  const settings = findSettings(tree, plan.spec);
  return {
    target: plan.spec.target,
    runfiles: {
      root: tree.root,
      manifest: isFromManifest ? located.manifest : undefined,
      reason: located.reason,
    },
    settings: settings && tree.pathOf(settings),
    plan: inspected.planned?.file,
    rulesPythonApi: inspected.binary.fields.pylaunch_rules_python_api,
    interpreter: { requested, found, executable, version: version.join('.') },
    venv,
    sysPath: sysPathOf(inspected, traits).map(({ place, source }) => ({
      path: pathOf(place),
      source,
    })),
    distributions: plan.wheels
      .flatMap((wheel) => wheel.distributions)
      .map((each) => ({
        name: each.name,
        version: exactVersion(tree, each),
        repository: each.repository,
      })),
    conflicts: plan.conflicts,
    refused: plan.settings.onConflict === 'error' && plan.conflicts.some(({ pinned }) => !pinned),
    libraries: plan.libraries.extensions.map(toNode),
    warnings: [...plan.warnings, ...findMisfitWheels(inspected, traits)],
    unchecked: inspected.foreign && describeUnchecked(inspected.foreign, interpreter),
    ...(await dryRun(inspected, venv, env)),
  };
}
