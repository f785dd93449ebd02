import type { Host } from '../read/native/host.js';
import type { Program } from '../read/program.js';
import type { Settings } from '../read/settings/settings.js';
import { RELEASES } from '../read/spec/releases.js';
import type { Spec } from '../read/spec/spec.js';
import type { TreeView } from '../read/tree/view.js';
import { findAliases } from './imports/aliases.js';
import { orderImports, type ImportOrder } from './imports/import-order.js';
import { describeAmbiguity, planLibraries, type LibraryPlan } from './libraries/plan.js';
import { findLeavingRpaths } from './libraries/rpaths.js';
import { scanWheels, unusedDirectories } from './libraries/scan.js';
import { checkCopySetting } from './venv/copies.js';
import { mergeWheels, sitePackagesOf, type Layout } from './venv/merge.js';
import { addScripts } from './venv/scripts.js';
import { judgeConflicts, type Conflict } from './wheels/conflicts.js';
import { findPacks, type PackUse } from './wheels/packs.js';
import { selectVersions } from './wheels/versions.js';
import {
  findRootsWithMetadata,
  findRunfilesUsers,
  findWheels,
  directoriesOf,
  type Wheel,
} from './wheels/wheels.js';

/** Plain data that names no absolute path, so it serves a launch and a zip app alike. */
export interface Plan {
  spec: Spec;
  settings: Settings;
  libName: string;
  entry: { file: string; module?: undefined } | { module: string; file?: undefined };
  wheels: Wheel[];
  imports: ImportOrder;
  aliases: [apparent: string, canonical: string][];
  layout: Layout;
  libraries: LibraryPlan;
  packs: PackUse[];
  conflicts: Conflict[];
  /** Problems other than conflicts. */
  warnings: string[];
}

export function makePlan(
  { tree, spec, settings, mapping }: Program<TreeView>,
  libName: string,
  host: Host,
  isExact = false,
): Plan {
  const all = findWheels(tree, spec);
  checkCopySetting(settings.copy, all);
  const selection = selectVersions(tree, all, settings.pins);
  const staying = new Set(
    findRunfilesUsers(tree, selection.wheels).map(({ runfilesPath }) => runfilesPath),
  );
  const wheels = selection.wheels.map((each) =>
    staying.has(each.runfilesPath) ? { ...each, staysInRunfiles: true } : each,
  );
  const isLinked = ({ runfilesPath }: Wheel): boolean => !staying.has(runfilesPath);
  const imports = orderImports(tree, spec, all.filter(isLinked), wheels.filter(isLinked));
  const wheelLibraries = scanWheels(tree, wheels, sitePackagesOf(libName));
  // Our own start-up takes the place of rules_python's.
  const built = spec.builtVenv?.sitePackages;
  const replaced = built
    ? [RELEASES.sitePth, RELEASES.siteInit].map((name) => `${built}/${name}`)
    : [];
  const leaving = findLeavingRpaths(tree, wheelLibraries);
  const { layout, conflicts } = mergeWheels(tree, {
    wheels,
    libName,
    isExact,
    hidden: [...selection.hidden, ...imports.hidden, ...replaced],
    libraries: leaving.libraries,
  });
  const warnings = addScripts(tree, [...findRootsWithMetadata(tree, spec, all), ...wheels], layout);
  const libraries = planLibraries(tree, {
    layout,
    wheelLibraries,
    rpathDirectories: leaving.directories,
    host,
    roots: [...imports.before, ...imports.after],
    symlinked: new Set(directoriesOf(wheels)),
    isUnused: unusedDirectories(tree, spec, selection.dropped),
    libraryPaths: settings.libraryPaths,
  });
  const module = settings.mainModule ?? spec.mainModule;
  return {
    spec,
    settings,
    libName,
    entry: module ? { module } : { file: spec.main ?? '' },
    wheels,
    imports,
    aliases: mapping ? findAliases(tree, mapping, spec.repository) : [],
    layout,
    libraries,
    packs: findPacks(tree, spec, wheels),
    conflicts: [...selection.conflicts, ...conflicts],
    warnings: [...warnings, ...libraries.ambiguities.map(describeAmbiguity)],
  };
}

/** What to tell the user when a plan is put to use. Throws if the settings forbid its conflicts. */
export function acceptPlan({ conflicts, settings, warnings }: Plan): string[] {
  return [...judgeConflicts(conflicts, settings.onConflict), ...warnings];
}
