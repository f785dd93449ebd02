import { satisfies, valid, validRange } from '@renovatebot/pep440';
import { excerpt } from '../../../runfiles/errors.js';
import { normalizeName } from '../../plan/wheels/wheels.js';

export interface MarkerContext {
  /** The value of a variable such as `sys_platform`. */
  variable(name: string): string;
  /** The extras that are asked for; undefined means that any may be, as in a lock. */
  extras?: string[];
}

export type Marker = (context: MarkerContext) => boolean;

/** Thrown with what is wrong; the caller knows the file and the line. */
export class SyntaxProblem extends Error {}

export const MARKER_VARIABLES = [
  'implementation_name',
  'implementation_version',
  'os_name',
  'platform_machine',
  'platform_python_implementation',
  'platform_release',
  'platform_system',
  'platform_version',
  'python_full_version',
  'python_version',
  'sys_platform',
];
const SELECTORS = ['extra', 'extras', 'dependency_groups'];
const TOKEN = /\s*("[^"]*"|'[^']*'|===|[=!<>~]=|[<>()]|not\s+in\b|[a-z_][a-z_.]*)\s*/y;
const MAX_DEPTH = 64;

/** Parses a PEP 508 environment marker. Variables are read only as they are needed. */
export function parseMarker(text: string): Marker {
  const problem = (): SyntaxProblem => new SyntaxProblem(`not a valid marker: ${excerpt(text)}`);
  const tokens = tokenize(text.trim());
  if (!tokens) throw problem();
  let at = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const series = (word: string, parse: () => Marker): Marker[] => {
    const terms = [parse()];
    while (take(word)) terms.push(parse());
    return terms;
  };
  const either = (depth: number): Marker => {
    const groups = series('or', () => {
      const terms = series('and', () => term(depth));
      return (context) => terms.every((each) => each(context));
    });
    return (context) => groups.some((each) => each(context));
  };
  const term = (depth: number): Marker => {
    if (depth < MAX_DEPTH && take('(')) {
      const inner = either(depth + 1);
      if (take(')')) return inner;
      throw problem();
    }
    const [left = '', operator = '', right = ''] = tokens.slice(at, (at += 3));
    if (!isOperand(left) || !isOperand(right) || !/^([=!<>~]|in$|not\s)/.test(operator))
      throw problem();
    return (context) => compare(left, operator.replace(/\s+/, ' '), right, context);
  };
  const marker = either(0);
  if (at !== tokens.length) throw problem();
  return marker;
}

function tokenize(text: string): string[] | undefined {
  const tokens: string[] = [];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length;) {
    const token = TOKEN.exec(text)?.[1];
    if (token === undefined) return undefined;
    // PEP 345 spelt some variables with dots.
    const name =
      token === 'python_implementation' ? `platform_${token}` : token.replaceAll('.', '_');
    tokens.push(/^['"]/.test(token) ? token : name);
  }
  return tokens;
}

function isOperand(token: string): boolean {
  return /^['"]/.test(token) || MARKER_VARIABLES.includes(token) || SELECTORS.includes(token);
}

function compare(left: string, operator: string, right: string, context: MarkerContext): boolean {
  if (SELECTORS.includes(left) || SELECTORS.includes(right)) {
    const wanted = normalizeName((SELECTORS.includes(left) ? right : left).slice(1, -1));
    const isAsked = context.extras?.map(normalizeName).includes(wanted);
    return isAsked === undefined || isAsked === (operator === '==' || operator === 'in');
  }
  const valueOf = (token: string): string =>
    /^['"]/.test(token) ? token.slice(1, -1) : context.variable(token);
  const [one, other] = [valueOf(left), valueOf(right)];
  if (operator.endsWith('in')) return other.includes(one) === (operator === 'in');
  if (operator !== '===' && valid(one) && validRange(operator + other))
    return meets(one, operator + other);
  if (operator === '!=') return one !== other;
  if (one === other) return operator.includes('=');
  return operator.startsWith(one < other ? '<' : '>');
}

/** PEP 440, with pre-releases allowed: what is installed is not up for selection. */
export function meets(version: string, specifier: string): boolean {
  return (
    !specifier.trim() ||
    (Boolean(valid(version)) && satisfies(version, specifier, { prereleases: true }))
  );
}
