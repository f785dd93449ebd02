import { parse, TomlError } from 'smol-toml';
import { at, encodingProblem, pastLimit, placed, SyntaxProblem } from '../syntax/problem.js';
import { filledLines } from './logical-lines.js';

export type Table = Record<string, unknown>;

const MAX_DEPTH = 64;
const MAX_TABLES = 500_000;
const MAX_VALUES = 1_000_000;
const MAX_LINES = 1_000_000;

export function parseToml(text: string, file: string): Table {
  // To word an error, the parser makes an array of all lines. So it gets none that are empty.
  const [lines, numbers]: [string[], number[]] = [[], []];
  for (const { line, number } of filledLines(text)) {
    if (/^[ \t]*(#[^"']*)?$/.test(line)) continue;
    numbers.push(number);
    if (lines.push(line) > MAX_LINES) throw placed(file, pastLimit(`more than ${MAX_LINES} lines`));
  }
  const source = lines.join('\n');
  at(file, () => checkLimits(source));
  try {
    return parse(source);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n', 1)[0]?.replace(/^Invalid TOML document: /, '');
    const problem = encodingProblem(lines[error.line - 1] ?? '');
    const where = `${file}:${numbers[error.line - 1] ?? numbers.at(-1)}`;
    throw placed(where, problem ?? new SyntaxProblem(`not valid TOML: ${cause}`));
  }
}

export function parseJson(text: string, file: string): Table {
  at(file, () => checkLimits(text));
  try {
    return tableOf(JSON.parse(text));
  } catch (error) {
    const cause = (error as SyntaxError).message.replace(/\s+/g, ' ');
    throw placed(file, encodingProblem(cause) ?? new SyntaxProblem(`not valid JSON: ${cause}`));
  }
}

export function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function tableOf(value: unknown): Table {
  return isTable(value) ? value : {};
}

export function tablesIn(value: unknown): Table[] {
  return Array.isArray(value) ? value.map(tableOf) : [];
}

/** A string, or those in an array or a table. */
export function stringsIn(value: unknown): string[] {
  const values = typeof value === 'object' && value !== null ? Object.values(value) : [value];
  return values.filter((each): each is string => typeof each === 'string');
}

/** A parser takes hundreds of bytes for each `{}`, so the size of the text bounds nothing. */
function checkLimits(text: string): void {
  let [depth, dots, tables, values] = [0, 0, 0, 0];
  /** What ends the string or the comment that we are in. */
  let closer = '';
  for (let at = 0; at < text.length; at++) {
    const character = text[at] as string;
    if (closer) {
      if (character === '\\' && closer[0] === '"') [at, values] = [at + 1, values + 1];
      else if (character === '\n' && closer.length === 1) [closer, dots] = ['', 0];
      else if (character === closer[0] && text.startsWith(closer, at)) {
        // A string of several lines may end in quotes of its own.
        while (closer.length === 3 && text[at + 1] === character) at++;
        closer = '';
      }
    } else if (character === '"' || character === "'") {
      closer = text.startsWith(character.repeat(3), at) ? character.repeat(3) : character;
      at += closer.length - 1;
    } else if (character === '#') closer = '\n';
    else if (character === '[' || character === '{') [depth, tables] = [depth + 1, tables + 1];
    else if (character === ']' || character === '}') depth--;
    else if (character === '.') [dots, tables] = [dots + 1, tables + 1];
    else if (character === ',') [dots, values] = [0, values + 1];
    // The TOML parser copies a number in as many pieces as that has underscores.
    else if (character === '_') values++;
    // It keeps a table of its own for each key outside of braces.
    else if (character === '=' && depth === 0) tables++;
    else if (character === '\n') dots = 0;
    if (depth + dots > MAX_DEPTH) throw pastLimit(`nested deeper than ${MAX_DEPTH} levels`);
    if (tables > MAX_TABLES) throw pastLimit(`more than ${MAX_TABLES} tables, arrays and keys`);
    if (values > MAX_VALUES) throw pastLimit(`more than ${MAX_VALUES} values`);
  }
}
