import { nameOf } from '../base/relative-paths.js';
import { interpreterOf } from '../binary/interpreter.js';
import { buildsOf, stableAbiFloors } from '../plan/libraries/abi.js';
import type { Plan } from '../plan/plan.js';
import { mentionsSymbol } from '../read/native/object-file.js';
import type { Program } from '../read/program.js';
import { parsePythonRange, type Clause } from '../read/settings/python-range.js';

/** What a host's Python must be. `why` finishes a sentence about the app. */
export interface HostNeed {
  why: string;
  range?: Clause[];
  /** It must load extension modules with one of these suffixes. */
  suffixes?: string[];
  libName?: string;
  machine?: string;
}

export function findHostNeeds(
  program: Program,
  plan: Plan,
  env: NodeJS.ProcessEnv,
  builtFor?: string,
): HostNeed[] {
  const { tree, settings } = program;
  const needs: HostNeed[] = stableAbiFloors(tree, plan).map(({ runfilesPath, minor }) => ({
    why: `has ${nameOf(runfilesPath)}, which needs Python 3.${minor} or later`,
    range: parsePythonRange(`>=3.${minor}`),
  }));
  const { requiresPython } = settings;
  if (requiresPython)
    needs.push({ why: `needs Python ${requiresPython}`, range: parsePythonRange(requiresPython) });
  const libraries = plan.libraries.extensions.flatMap(({ library }) => library ?? []);
  const [first] = libraries;
  if (first && libraries.every(({ machine }) => machine === first.machine)) {
    needs.push({
      why: `has ${first.runfilesPath}, which is for another CPU or system`,
      machine: first.machine,
    });
  }
  const tagged = commonestSuffixes(plan);
  if (tagged) return [...needs, tagged];
  // A plain NAME.so does not say what it was built for, so the build's interpreter has to.
  const untagged = libraries.find((library) => {
    const module = /^([^.]+)\.so$/.exec(nameOf(library.runfilesPath))?.[1];
    return (
      module &&
      tree.open(library.runfilesPath, (source) =>
        mentionsSymbol(source, library, `PyInit_${module}`),
      )
    );
  });
  if (!untagged) return needs;
  const libName = builtFor ?? interpreterOf(program, env).libName;
  return [
    ...needs,
    { why: `has ${untagged.runfilesPath}, built for Python ${libName.slice(6)}`, libName },
  ];
}

/** Some wheels carry optional modules for other Pythons, so the most widely supported one counts. */
function commonestSuffixes(plan: Plan): HostNeed | undefined {
  const builds = buildsOf(plan).filter(({ suffixes }) =>
    suffixes.every((each) => /^\.(cpython|pypy)/.test(each)),
  );
  const counts = new Map<string, number>();
  for (const suffix of builds.flatMap((each) => each.suffixes))
    counts.set(suffix, (counts.get(suffix) ?? 0) + 1);
  const most = Math.max(...counts.values());
  const suffixes = [...counts.keys()].filter((suffix) => counts.get(suffix) === most);
  const example = builds.find((each) => each.suffixes.some((suffix) => suffixes.includes(suffix)));
  if (!example) return undefined;
  const versions = suffixes.map((suffix) => suffix.replace(/^\.cpython-3(\d+t?).*/, '3.$1'));
  return {
    why: `has ${example.runfilesPath}, built for Python ${versions.join(' or ')}`,
    suffixes,
  };
}
