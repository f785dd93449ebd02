import type { PythonTraits } from '../locks/python-traits.js';
import { SyntaxProblem } from '../locks/syntax/problem.js';
import { parseRequirement, type Requirement } from '../locks/syntax/requirement.js';
import { meets } from '../locks/syntax/specifier.js';
import { finalRelease } from '../base/version.js';
import { exactVersion, readHeader, type Distribution } from '../plan/wheels/metadata.js';
import type { Inspected } from './inspect.js';

/**
 * What the distributions need by their METADATA and do not get, with the extras they ask of each
 * other.
 */
export function findUnmetRequirements({ tree, plan }: Inspected, traits: PythonTraits): string[] {
  const installed = new Map(
    plan.wheels.flatMap((wheel) => wheel.distributions).map((each) => [each.name, each]),
  );
  const problems = new Set<string>();
  const queue = [...installed.values()].map((each): [Distribution, string] => [each, '']);
  const seen = new Set<string>();
  for (const [distribution, extra] of queue) {
    const who = `${distribution.name} ${exactVersion(tree, distribution)}`;
    const python = traits.markers.python_full_version ?? '';
    for (const range of readHeader(tree, distribution, 'Requires-Python')) {
      const { specifier = '' } = tryParse(`python ${range}`) ?? {};
      if (!meets(finalRelease(python), specifier))
        problems.add(`${who} requires Python ${range}, not ${python}`);
    }
    for (const line of readHeader(tree, distribution, 'Requires-Dist')) {
      const needed = tryParse(line);
      if (!needed)
        problems.add(
          `${tree.pathOf(distribution.runfilesPath)}/METADATA: not a valid Requires-Dist: ${line}`,
        );
      const context = {
        variable: (name: string): string => traits.markers[name] ?? '',
        extra,
      };
      if (!needed || needed.marker?.(context) === false) continue;
      const found = installed.get(needed.name);
      const version = found && exactVersion(tree, found);
      if (!found || !meets(version ?? '', needed.specifier)) {
        const actual = found
          ? `but ${found.repository} has ${version}`
          : 'which is not in the dependencies';
        problems.add(`${who} requires ${needed.name}${needed.specifier}, ${actual}`);
      }
      for (const asked of found ? needed.extras : []) {
        const id = `${needed.name}[${asked}]`;
        if (found && !seen.has(id)) queue.push([found, asked]);
        seen.add(id);
      }
    }
  }
  return [...problems];
}

function tryParse(line: string): Requirement | undefined {
  try {
    return parseRequirement(line);
  } catch (error) {
    if (error instanceof SyntaxProblem) return undefined;
    throw error;
  }
}
