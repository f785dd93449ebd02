import { compareVersions, parseVersion, type Version } from '../../base/version.js';

// PEP 440 specifiers, as Python's `packaging` 26 reads them. The npm library for this gets `<` and
// `>` wrong beside pre-releases and post-releases.

type Test = (version: Version) => boolean;

/** Gives the specifier without white space, or undefined if it is none. '' takes any version. */
export function parseSpecifier(text: string): string | undefined {
  const clauses = clausesOf(text);
  return clauses.every(parseClause) ? clauses.join(',').replace(/\s/g, '') : undefined;
}

/** Pre-releases are allowed: what is installed is not up for selection. */
export function meets(version: string, specifier: string): boolean {
  return clausesOf(specifier).every((clause) => parseClause(clause)?.(version));
}

/** The versions that a parsed specifier names exactly, also among ranges. */
export function pinsIn(specifier: string): string[] {
  return clausesOf(specifier).flatMap((clause) => /^===?([^=*][^*]*)$/.exec(clause)?.[1] ?? []);
}

/** Reads one operator with its version. */
export function parseClause(clause: string): ((version: string) => boolean) | undefined {
  const [start = '', operator] = /^(?:(===|[~=!<>]=|[<>])\s*)?/.exec(clause) ?? [];
  const operand = clause.slice(start.length).trimEnd();
  if (!operator || /[\s;)]/.test(operand)) return undefined;
  if (operator === '===') return (text) => text.toLowerCase() === operand.toLowerCase();
  const test = parseComparison(operator, operand);
  return (
    test &&
    ((text): boolean => {
      const version = parseVersion(text);
      return version !== undefined && test(version);
    })
  );
}

function clausesOf(specifier: string): string[] {
  return specifier
    .split(',')
    .map((clause) => clause.trim())
    .filter(Boolean);
}

function parseComparison(operator: string, operand: string): Test | undefined {
  if (operator === '==' || operator === '!=') {
    const isEqual = parseEquality(operand);
    return isEqual && ((version): boolean => isEqual(version) === (operator === '=='));
  }
  const bound = parseVersion(operand);
  if (!bound || bound.local) return undefined;
  const order = (version: Version): number => compareVersions(version, bound);
  if (operator === '>=') return (version) => order(version) >= 0;
  if (operator === '<=') return (version) => order(version) <= 0;
  if (operator === '<') {
    // <2 keeps out 2rc1, but <2rc2 does not.
    const limit = bound.pre ? bound : { ...bound, dev: bound.dev ?? 0n };
    return (version) => compareVersions(version, limit) < 0;
  }
  if (operator === '>') {
    // >2 keeps out 2.post1, but >2.post0 and >2.dev0 do not.
    const isPlain = bound.post === undefined && bound.dev === undefined;
    return (version) =>
      order(isPlain && version.post !== undefined ? withoutPost(version) : version) > 0;
  }
  if (bound.release.length < 2) return undefined;
  const series = { ...bound, release: bound.release.slice(0, -1) };
  return (version) => order(version) >= 0 && isInSeries(version, series);
}

function parseEquality(operand: string): Test | undefined {
  const prefix = /^(v?[\d!.]+)\.\*$/i.exec(operand)?.[1];
  const wanted = parseVersion(prefix ?? operand);
  if (!wanted) return undefined;
  if (prefix) return (version) => isInSeries(version, wanted);
  return (version) =>
    compareVersions(version, wanted) === 0 && (!wanted.local || wanted.local === version.local);
}

function isInSeries({ epoch, release }: Version, series: Version): boolean {
  return (
    epoch === series.epoch && series.release.every((part, index) => part === (release[index] ?? 0n))
  );
}

function withoutPost(version: Version): Version {
  return { ...version, post: undefined, dev: undefined };
}
