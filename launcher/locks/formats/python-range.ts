import type { Marker } from '../syntax/markers.js';
import { meets, parseSpecifier } from '../syntax/specifier.js';
import { finalRelease } from '../../base/version.js';
import type { Scope } from './contents.js';

const MAX_RANGE_LENGTH = 1024;

/**
 * Reads a range of Pythons in PEP 440's notation or in Poetry's, such as `~2.7 || ^3.6`. Gives
 * undefined if it says nothing that we understand, since installers ignore such a range too.
 */
export function parsePythons(range: unknown): Marker | undefined {
  if (typeof range !== 'string' || range.length > MAX_RANGE_LENGTH) return undefined;
  const choices = range.split(/\|\|?/).map(toSpecifier);
  if (!choices.every((each): each is string => Boolean(each))) return undefined;
  return ({ variable }) =>
    choices.some((each) => meets(finalRelease(variable('python_full_version')), each));
}

export function scopeOfPythons(range: unknown): Scope[] {
  const holds = parsePythons(range);
  return holds ? [{ description: `Python ${range as string}`, holds }] : [];
}

function toSpecifier(choice: string): string | undefined {
  const clauses = choice.replace(/\s+/g, ' ').match(/[\^~=!<>]*\s*[^\s,^~=!<>]+/g) ?? [];
  return parseSpecifier(clauses.map((clause) => toClauses(clause.replace(/\s/g, ''))).join(','));
}

function toClauses(clause: string): string {
  const [, operator, version = ''] = /^(\^|~|=|)(\d[^*]*)$/.exec(clause) ?? [];
  const [major, minor] = finalRelease(version).split('.');
  if (operator === '^' || (operator === '~' && !minor)) return `>=${version},==${major}.*`;
  if (operator === '~') return `>=${version},==${major}.${minor}.*`;
  // Whoever writes "3.11" means each 3.11.
  if (operator !== undefined)
    return /^\d+(\.\d+)?$/.test(version) ? `==${version}.*` : `==${version}`;
  if (clause === '*') return '';
  return /^\d/.test(clause) ? `==${clause}` : clause.replace(/^([<>].*)\.\*$/, '$1');
}
