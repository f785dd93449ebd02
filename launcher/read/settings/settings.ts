import { excerpt } from '../../../runfiles/errors.js';
import { decodesWhole, decodeText, isGarbled } from '../../../runfiles/text.js';
import { LaunchError } from '../../base/errors.js';
import { toRelativePath } from '../../base/relative-paths.js';
import { parsePythonRange } from './python-range.js';

export interface Settings {
  libraryPaths: string[];
  pins: Record<string, string>;
  onConflict: 'warn' | 'error' | 'ignore';
  copy: string[];
  isolated: boolean;
  repoAliases: boolean;
  env: Record<string, string>;
  interpreter?: string;
  interpreterArgs: string[];
  requiresPython?: string;
  mainModule?: string;
  bytecode: 'default' | 'cache' | 'off';
}

export const MAX_SETTINGS_BYTES = 1 << 20;
export const DEFAULT_SETTINGS: Settings = {
  libraryPaths: [],
  pins: {},
  onConflict: 'warn',
  copy: [],
  isolated: false,
  repoAliases: false,
  env: {},
  interpreterArgs: [],
  bytecode: 'default',
};

type Check = (value: unknown) => boolean;
type Rule = [wanted: string, check: Check];

const text =
  (accepts: (value: string) => unknown = () => true): Check =>
  (value) =>
    typeof value === 'string' && !value.includes('\0') && Boolean(accepts(value));
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const mapOf =
  (checkName: Check, check: Check): Check =>
  (value) =>
    isObject(value) &&
    Object.entries(value).every(([name, each]) => checkName(name) && check(each));
const oneOf = (...choices: string[]): Rule => [
  `one of ${choices.map(excerpt).join(', ')}`,
  text((value) => choices.includes(value)),
];
const word = text(Boolean);
const flag: Rule = ['true or false', (value): boolean => typeof value === 'boolean'];

const RULES: Record<keyof Settings | '$schema', Rule> = {
  $schema: ['a string', text()],
  libraryPaths: ['a list of directories inside the runfiles', listOf(text(toRelativePath))],
  pins: ['an object of version strings, such as {"six": "1.17.0"}', mapOf(word, word)],
  onConflict: oneOf('warn', 'error', 'ignore'),
  copy: ['a list of distributions, such as ["ansible-core"]', listOf(word)],
  isolated: flag,
  repoAliases: flag,
  env: [
    'an object of strings, with no "=" in a name',
    mapOf(
      text((name) => /^[^=]+$/.test(name)),
      text(),
    ),
  ],
  interpreter: ['a path or a command name', word],
  interpreterArgs: ['a list of strings', listOf(text())],
  requiresPython: ['a version range, such as ">=3.9,<3.14"', text(parsePythonRange)],
  mainModule: ['a module name, such as "app.main"', text((name) => /^[^\s./-][^\s/]*$/.test(name))],
  bytecode: oneOf('default', 'cache', 'off'),
};

const SCHEMA_MEMBER = /"\$schema" *: *"[^"\n]*"/;

export function parseSettings(bytes: Uint8Array, file: string): Settings {
  return { ...DEFAULT_SETTINGS, ...parseGivenSettings(bytes, file, SCHEMA_MEMBER) };
}

/**
 * Only the keys that the file has.
 * @param unused The part in which a stray byte does no harm.
 */
export function parseGivenSettings(
  bytes: Uint8Array,
  file: string,
  unused?: RegExp,
): Partial<Settings> {
  const refuse = (problem: string, hint: string): LaunchError =>
    new LaunchError('bad-settings', `${file}: ${problem}`, hint);
  const source = decodeText(bytes);
  const used = unused ? source.replace(unused, '') : source;
  if (isGarbled(used) && (used.includes('\0') || !decodesWhole(bytes))) {
    const line = used.split('\n').findIndex(isGarbled) + 1;
    throw refuse(`line ${line} is not UTF-8 or UTF-16 text`, 'save the file as UTF-8');
  }
  let given: unknown;
  try {
    given = JSON.parse(source.trim() || '{}');
  } catch (error) {
    const cause = (error as SyntaxError).message.replace(/\s+/g, ' ');
    throw refuse(`not valid JSON: ${cause}`, 'JSON allows no comments and no trailing commas');
  }
  if (!isObject(given)) throw refuse('not a JSON object', 'write the settings as {"key": value}');
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(RULES, key)) {
      const known = Object.keys(RULES).slice(1).join(', ');
      throw refuse(`unknown key ${excerpt(key)}`, `the keys are ${known}`);
    }
    const [wanted, check] = RULES[key as keyof typeof RULES];
    if (!check(value))
      throw refuse(`wrong value for "${key}": ${show(value)}`, `"${key}" must be ${wanted}`);
  }
  return given;
}

/** Only the start of a value: the whole may be nested too deeply for the stack. */
function show(value: unknown): string {
  let parts = 0;
  return JSON.stringify(value, (_, part: unknown) => (parts++ < 200 ? part : null)).slice(0, 200);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
