import { appendTo } from '../base/groups.js';
import { compareWithLock, type Coverage, type Installed } from '../locks/compare.js';
import type { Lock } from '../locks/lock.js';
import type { PythonTraits } from '../locks/python-traits.js';
import { buildsOf, stableAbiFloors } from '../plan/libraries/abi.js';
import { inLoadOrder } from '../plan/libraries/loaded.js';
import { describeAmbiguity } from '../plan/libraries/plan.js';
import { summarizeConflicts } from '../plan/wheels/conflicts.js';
import { exactVersion } from '../plan/wheels/metadata.js';
import { findWheelsForOtherPlatforms } from '../plan/wheels/tags.js';
import { thisPlatform } from '../read/platform.js';
import { describeUnchecked } from './foreign.js';
import type { Inspected } from './inspect.js';
import { findUnmetRequirements } from './requirements.js';

export interface Finding {
  kind: 'conflict' | 'library' | 'platform' | 'extension' | 'requirement' | 'lock' | 'launch';
  message: string;
}

export interface Checked {
  findings: Finding[];
  lock?: Coverage;
  /** For a binary of another platform: what only its Python could have told. */
  unchecked?: string[];
}

export function check(inspected: Inspected, traits: PythonTraits, lock?: Lock): Checked {
  const compared = lock && compareWithLock(installedIn(inspected), lock);
  const { conflicts, settings, libraries } = inspected.plan;
  const { foreign, interpreter } = inspected;
  const isVersionKnown = interpreter.version.length > 0;
  const messages: Partial<Record<Finding['kind'], string[]>> = {
    conflict: settings.onConflict === 'ignore' ? [] : summarizeConflicts(conflicts),
    library: [
      ...libraries.ambiguities.map(describeAmbiguity),
      ...(foreign ? [] : findUnresolved(inspected)),
    ],
    platform: findMisfitWheels(inspected, traits),
    extension: findMisfits(inspected, traits),
    requirement: isVersionKnown ? findUnmetRequirements(inspected, traits) : [],
    lock: compared?.problems ?? [],
  };
  const findings = Object.entries(messages).flatMap(([kind, texts]) =>
    texts.map((message) => ({ kind: kind as Finding['kind'], message })),
  );
  const unchecked = foreign && describeUnchecked(foreign, interpreter);
  return { findings, lock: compared?.coverage, unchecked };
}

export function findMisfitWheels(inspected: Inspected, { markers }: PythonTraits): string[] {
  const { tree, plan, foreign = thisPlatform() } = inspected;
  const [, minor] = inspected.interpreter.version;
  const implementation = minor === undefined ? undefined : markers.implementation_name;
  return findWheelsForOtherPlatforms(tree, plan.wheels, { ...foreign, implementation, minor });
}

function findUnresolved({ plan }: Inspected): string[] {
  const needers = new Map<string, string[]>();
  for (const { library, needs } of inLoadOrder(plan.libraries.extensions)) {
    for (const { name, via } of needs)
      if (via === 'missing') appendTo(needers, name, library?.runfilesPath ?? '');
  }
  return [...needers].map(([name, runfilesPaths]) => {
    const [first, ...others] = new Set(runfilesPaths);
    const who = others.length ? `${first} and ${others.length} more need` : `${first} needs`;
    return `${who} ${name}, which is neither in the runfiles nor on this system`;
  });
}

function findMisfits(
  { tree, plan, interpreter }: Inspected,
  { extensionSuffixes }: PythonTraits,
): string[] {
  const python = `Python ${interpreter.version.join('.')}`;
  const fits = (suffix: string): boolean => extensionSuffixes.includes(suffix);
  const builds = interpreter.version.length ? buildsOf(plan) : [];
  const unloadable = builds.filter(({ suffixes }) => !suffixes.some(fits));
  // A tagged build for another CPU beside one for this CPU is never loaded.
  const foreign = plan.libraries.foreign.filter((runfilesPath) =>
    fits(/(\.[^./]+)?\.so$/.exec(runfilesPath)?.[0] ?? ''),
  );
  const tooNew = stableAbiFloors(tree, plan).filter(
    ({ minor }) => minor > (interpreter.version[1] ?? Infinity),
  );
  return [
    ...unloadable.map(
      ({ runfilesPath }) =>
        `${runfilesPath} is built for another Python; ${python} loads ${extensionSuffixes[0]}`,
    ),
    ...foreign.map(
      (runfilesPath) => `${runfilesPath} is built for another CPU than the interpreter`,
    ),
    ...tooNew.map(
      ({ runfilesPath, minor }) =>
        `${runfilesPath} is built for Python 3.${minor} or later, not ${python}`,
    ),
  ];
}

function installedIn({ tree, plan }: Inspected): Installed[] {
  return plan.wheels
    .flatMap((wheel) => wheel.distributions)
    .map((each) => ({ ...each, version: exactVersion(tree, each) }));
}
