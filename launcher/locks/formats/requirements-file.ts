import { dirname, isAbsolute, join } from 'node:path';
import { unescape } from 'node:querystring';
import { excerpt } from '../../../runfiles/errors.js';
import { nameOfInput, STDIN } from '../input.js';
import { ARCHIVE_SUFFIX, describeArchive } from '../syntax/archive.js';
import { at, encodingProblem, invalid, pastLimit, SyntaxProblem } from '../syntax/problem.js';
import { parseRequirement, splitMarker, type Requirement } from '../syntax/requirement.js';
import type { Contents } from './contents.js';
import { logicalLines } from './logical-lines.js';
import { splitOptions } from './pip-options.js';

const MAX_INCLUDE_DEPTH = 64;
const LOCATIONS = [
  /^([./~$]|[a-z]:[\\/]|file:|git\+|git@\S+:|[a-z][a-z\d+]*:\/\/)/i,
  /^[^\s@;=<>:"']+[\\/]/,
  new RegExp(`^[^@;=<>:"']+${ARCHIVE_SUFFIX.source}\\s*([[;]|$)`, 'i'),
];

/** Reads a requirements file and, each once, those that it includes. */
export function parseRequirementsFile(
  text: string,
  file: string,
  contents: Contents,
  depth = 0,
): void {
  const include = (name: string, where: string): void => {
    if (depth >= MAX_INCLUDE_DEPTH)
      throw pastLimit(`includes are nested deeper than ${MAX_INCLUDE_DEPTH} levels`);
    const included = locate(name, file);
    parseRequirementsFile(contents.read(included, where), included, contents, depth + 1);
  };
  for (const { line, number } of logicalLines(text, nameOfInput(file))) {
    const where = `${nameOfInput(file)}:${number}`;
    const warn = (text: string): void => void contents.warnings.push(`${where}: ${text}`);
    const add = (requirement?: Requirement): void => {
      if (!requirement) return contents.count();
      const { name, specifier, marker } = requirement;
      contents.add({ name, specifier, marker, where });
    };
    at(where, () => {
      contents.weigh([line]);
      const { requirement, options } = splitOptions(line);
      if (requirement) add(parseEntry(requirement));
      for (const { spelling, kind, value } of options) {
        contents.count();
        if (!kind) warn(`ignoring the unknown option ${excerpt(spelling)}`);
        else if (kind === 'flag') {
          if (value) warn(`ignoring ${excerpt(value)} after ${spelling}, as pip does`);
        } else if (!value && kind !== 'valued')
          throw new SyntaxProblem(`${spelling} names nothing`);
        else if (kind === 'include') include(value, where);
        else if (kind === 'editable') add(parseEditable(value));
      }
    });
  }
}

function locate(name: string, from: string): string {
  const path = name.startsWith('file:///') ? unescape(name.slice('file://'.length)) : name;
  const problem = encodingProblem(path);
  if (problem) throw problem;
  if (path.includes('://')) {
    const hint = 'download the file, and include it by its path';
    throw new SyntaxProblem(`only local files can be included: ${excerpt(name)}`, hint);
  }
  const file = isAbsolute(path) ? path : join(dirname(from), path);
  return file === STDIN ? `./${file}` : file;
}

function parseEntry(text: string): Requirement | undefined {
  // In UTF-32, or UTF-16 that a shell appended, a line could pass for a path.
  if (text.includes('\0')) throw invalid('requirement', text);
  return LOCATIONS.some((each) => each.test(text)) ? parseLocation(text) : parseRequirement(text);
}

/** Here a bare word is a directory, not a package. */
function parseEditable(text: string): Requirement | undefined {
  const isNamed = /^[\w.-]+\s*(\[[^\]]*\]\s*)?(@(?![\w.-]+:[^/])|[=!<>~]=)/.test(text);
  return isNamed ? parseRequirement(text) : parseLocation(text);
}

/** A directory or a repository that gives no name pins nothing. */
function parseLocation(text: string): Requirement | undefined {
  const [location] = splitMarker(text);
  const name = /[#&]egg=([\w.-]+)/.exec(location)?.[1] ?? describeArchive(location)?.name;
  return name ? parseRequirement(`${name} @ ${text}`) : undefined;
}
