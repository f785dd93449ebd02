import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stripTypes } from './strip-python.mjs';

export const INLINED = /\.(sh|py)$/;
export const COMPILED_AT_LAUNCH = /\/start\/(hook|writer)\/\w+\.py$/;

// Strings, and all else that may hold a quote: comments, and in shell, escapes.
const PYTHON_TOKEN = /#.*|("""|'''|"|')(?:\\[^]|[^\\])*?\1/g;
const SHELL_TOKEN = /(?<!\S)#.*|\\[^]|'[^']*'|"(?:\\[^]|[^"\\])*"|<<<?/g;
const HERE_DOCUMENT = '<<';
// At the top of a file or right after the colon of a def or a class, unless it is the whole body.
const DOCSTRING = /(?<=^(?:#.*\n)*|:\n)( *)"""(?:(?!""")[^])*"""(?=\n+\1\S|\n$)/g;

// With these two commands, a shell file names other files of the source.
const SOURCED_FILE = /^\. (\.[\w./-]+\.sh)\n/gm;
const PYTHON_AS_TEXT = /\$\(cat (\.[\w./-]+\.py)\)$/gm;

/** A shell or Python file as a JavaScript module, less what its interpreter would only skip. */
export function inlineAsModule(file) {
  return `export default ${JSON.stringify(withIncludedFiles(file))};`;
}

function withIncludedFiles(file) {
  const included = (path) => withIncludedFiles(join(dirname(file), path));
  const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  if (!file.endsWith('.sh')) return inlinedText(file);
  return inlinedText(file)
    .replace(PYTHON_AS_TEXT, (_, path) => quoted(included(path)))
    .replace(SOURCED_FILE, (_, path) => included(path));
}

export function inlinedText(file, written = readFileSync(file, 'utf8')) {
  const source = file.endsWith('.py') ? blankDocstrings(written) : written;
  const lines = source
    .split('\n')
    .filter((line) => !/^\s*(#|$)/.test(line))
    .map((line) => (file.endsWith('.sh') ? line.trimStart() : line));
  const text = `${lines.join('\n')}\n`;
  const shipped = COMPILED_AT_LAUNCH.test(file) ? narrowIndents(stripTypes(text)) : text;
  refuseChangedStrings(file, source, shipped);
  return shipped;
}

/** Keeps the line numbers, for the error below. */
function blankDocstrings(source) {
  return source.replace(DOCSTRING, (text) => text.replace(/[^\n]/g, ''));
}

/** The patterns above go by lines, and would take one inside a string for code. */
function refuseChangedStrings(file, source, shipped) {
  const pattern = file.endsWith('.sh') ? SHELL_TOKEN : PYTHON_TOKEN;
  for (const { 0: token, index } of source.matchAll(pattern)) {
    const isChanged = /^["'].*\n/.test(token) && !shipped.includes(token);
    if (!isChanged && token !== HERE_DOCUMENT) continue;
    const line = source.slice(0, index).split('\n').length;
    throw new Error(
      `${file}:${line}: this text would not ship as it is written; ` +
        'use quotes, with no line in them that is blank, indented or starts with #',
    );
  }
}

/** Bazel copies and hashes this text for every binary, and again in every plan. */
function narrowIndents(source) {
  return source.replace(/^(?: {4})+/gm, (indent) => indent.replaceAll('    ', ' '));
}

export const inlinePlugin = {
  name: 'inline',
  setup(build) {
    build.onLoad({ filter: INLINED }, ({ path }) => ({ contents: inlineAsModule(path) }));
  },
};
