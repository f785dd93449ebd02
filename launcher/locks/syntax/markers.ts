import { isGarbled, MAX_LINE_LENGTH } from '../../../runfiles/text.js';
import { normalizeName } from '../../plan/wheels/wheels.js';
import { invalid, pastLimit } from './problem.js';
import { parseClause } from './specifier.js';

/** Gives the value of a variable such as `sys_platform`. */
export type Variables = (name: string) => string;

export interface MarkerContext {
  variable: Variables;
  /** The extra that is asked for, or ''. Undefined means that any may be, as in a lock. */
  extra?: string;
}

export type Marker = (context: MarkerContext) => boolean;

const VERSION_VARIABLES = [
  'implementation_version',
  'platform_release',
  'python_full_version',
  'python_version',
];
export const MARKER_VARIABLES = [
  'implementation_name',
  'os_name',
  'platform_machine',
  'platform_python_implementation',
  'platform_system',
  'platform_version',
  'sys_platform',
  ...VERSION_VARIABLES,
].sort();
const SELECTORS = ['extra', 'extras', 'dependency_groups'];
const TOKEN = /("[^"]*"|'[^']*'|===|[=!<>~]=|[<>()]|not\s+in\b|[a-z_][a-z_.]*)\s*/y;
const MAX_DEPTH = 64;

/** Parses a PEP 508 environment marker. Variables are read only as they are needed. */
export function parseMarker(text: string): Marker {
  // Poetry writes this where nothing can satisfy a marker.
  if (text.trim() === '<empty>') return () => false;
  if (text.length > MAX_LINE_LENGTH)
    throw pastLimit(`a marker is longer than ${MAX_LINE_LENGTH} characters`);
  evaluate(text);
  // The text takes a fraction of the memory of its tree.
  return (context) => evaluate(text, context);
}

/** Without a context, it checks only the syntax. So does each part whose value does not matter. */
function evaluate(text: string, outermost?: MarkerContext): boolean {
  const tokens = tokenize(text);
  let at = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const either = (depth: number, context?: MarkerContext): boolean => {
    let any = false;
    do {
      let all: boolean = !any;
      do all = term(depth, all ? context : undefined);
      while (take('and'));
      any ||= all;
    } while (take('or'));
    return any;
  };
  const term = (depth: number, context?: MarkerContext): boolean => {
    if (take('(')) {
      if (depth >= MAX_DEPTH) throw pastLimit(`a marker is nested deeper than ${MAX_DEPTH} levels`);
      const value = either(depth + 1, context);
      if (take(')')) return value;
      throw invalid('marker', text);
    }
    const [left = '', operator = '', right = ''] = tokens.slice(at, (at += 3));
    if (!isComparison(left, operator, right)) throw invalid('marker', text);
    return context !== undefined && compare(left, operator, right, context);
  };
  const value = either(0, outermost);
  if (at !== tokens.length || isGarbled(text)) throw invalid('marker', text);
  return value;
}

function tokenize(text: string): string[] {
  const tokens: string[] = [];
  const source = text.trim();
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < source.length;) {
    const token = TOKEN.exec(source)?.[1];
    if (token === undefined) throw invalid('marker', text);
    if (token === 'python_implementation') tokens.push(`platform_${token}`);
    // PEP 345 spelt some variables with dots.
    else tokens.push(isQuoted(token) ? token : token.replaceAll('.', '_'));
  }
  return tokens;
}

function isComparison(left: string, operator: string, right: string): boolean {
  const isOperand = (token: string): boolean =>
    isQuoted(token) || MARKER_VARIABLES.includes(token) || SELECTORS.includes(token);
  if (!isOperand(left) || !isOperand(right)) return false;
  if (operator !== '~=') return /^([=!<>]|in$|not\s)/.test(operator);
  // Only versions can be compatible.
  const isVersion = !isQuoted(right) || parseClause(`~=${right.slice(1, -1)}`) !== undefined;
  return isVersion && comparesVersions(left, right);
}

function compare(left: string, operator: string, right: string, context: MarkerContext): boolean {
  const selects = SELECTORS.includes(left) || SELECTORS.includes(right);
  if (selects && context.extra === undefined) return true;
  const valueOf = (token: string): string => {
    if (selects) return normalizeName(isQuoted(token) ? token.slice(1, -1) : (context.extra ?? ''));
    return isQuoted(token) ? token.slice(1, -1) : context.variable(token);
  };
  const [one, other] = [valueOf(left), valueOf(right)];
  if (operator.endsWith('in')) return other.includes(one) === (operator === 'in');
  const accepts = comparesVersions(left, right) ? parseClause(operator + other) : undefined;
  if (accepts) return accepts(one);
  // Other text has no order: `>=` is `==`, and `>` never holds.
  return operator === '!=' ? one !== other : one === other && operator.includes('=');
}

function comparesVersions(left: string, right: string): boolean {
  return VERSION_VARIABLES.includes(isQuoted(left) ? right : left);
}

function isQuoted(token: string): boolean {
  return token.startsWith('"') || token.startsWith("'");
}
