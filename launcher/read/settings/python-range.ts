import { parseVersion } from '../../base/version.js';

/** Says whether a version lies in [from, to). A range holds when all its clauses do. */
export interface Clause {
  from: number[];
  to: number[];
  negated: boolean;
}

const LOWEST = [0];
const HIGHEST = [1000];

/**
 * Turns a PEP 440 range of plain release numbers into bounds, which the writer can check with no
 * parser of its own. Gives undefined for anything else.
 */
export function parsePythonRange(range: string): Clause[] | undefined {
  const clauses = range.split(',').map(parseClause);
  return clauses.every((clause) => clause !== undefined) ? clauses : undefined;
}

export function inPythonRange(version: number[], clauses: Clause[]): boolean {
  return clauses.every(
    ({ from, to, negated }) =>
      (compare(version, from) >= 0 && compare(version, to) < 0) !== negated,
  );
}

function parseClause(text: string): Clause | undefined {
  const match = /^(~=|[=!<>]=|[<>])\s*(\d+(?:\.\d+){0,2})(\.\*)?$/.exec(text.trim());
  if (!match) return undefined;
  const [, operator, digits = '', wildcard] = match;
  const version = parseVersion(digits)?.release.map(Number) ?? [];
  const next = after(wildcard ? version : [...version, 0, 0].slice(0, 3));
  const between = (from: number[], to: number[]): Clause => ({
    from,
    to,
    negated: operator === '!=',
  });
  if (operator === '==' || operator === '!=') return between(version, next);
  if (wildcard) return undefined;
  if (operator === '>=') return between(version, HIGHEST);
  if (operator === '>') return between(next, HIGHEST);
  if (operator === '<=') return between(LOWEST, next);
  if (operator === '<') return between(LOWEST, version);
  return version.length > 1 ? between(version, after(version.slice(0, -1))) : undefined;
}

function after(prefix: number[]): number[] {
  return prefix.map((part, index) => (index === prefix.length - 1 ? part + 1 : part));
}

function compare(one: number[], other: number[]): number {
  return [0, 1, 2].map((index) => (one[index] ?? 0) - (other[index] ?? 0)).find(Boolean) ?? 0;
}
