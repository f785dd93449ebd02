import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { excerpt } from '../../../runfiles/errors.js';
import { MAX_LINE_LENGTH } from '../../../runfiles/text.js';
import { at, readLockText, type Locked } from './lock-file.js';
import { SyntaxProblem } from './markers.js';
import { describeArchive, parseRequirement, type Requirement } from './requirement.js';

const INCLUDE = /^(?:-[rc]\s*|--(?:requirement|constraint)(?:\s+|=))(.+)$/;
const EDITABLE = /^(?:-e\s*|--editable(?:\s+|=))/;
const LOCATION = /^([./~$]|[a-z][a-z+]*:|[^\s@;=<>]+(\/|\.(whl|tar\.gz|zip)(\s|;|$)))/i;

/** Reads a requirements file and, each once, those that it includes. */
export function parseRequirementsFile(
  text: string,
  file: string,
  seen = new Set<string>(),
): Locked[] {
  return logicalLines(text).flatMap(({ line, number }) => {
    const where = `${file}:${number}`;
    return at(where, () => {
      if (line.length > MAX_LINE_LENGTH)
        throw new SyntaxProblem(`longer than ${MAX_LINE_LENGTH} characters`);
      const included = INCLUDE.exec(line)?.[1]?.replace(/^(["'])(.*)\1$/, '$2');
      if (included) return include(included, file, where, seen);
      const requirement = parseLine(line.replace(EDITABLE, ''));
      return requirement ? [{ ...requirement, where }] : [];
    });
  });
}

function include(name: string, from: string, where: string, seen: Set<string>): Locked[] {
  if (name.includes('://') || name.includes('\0')) {
    throw new SyntaxProblem(`only local files can be included: ${excerpt(name)}`);
  }
  const file = isAbsolute(name) ? name : join(dirname(from), name);
  const text = readLockText(file, where);
  const identity = realpathSync(file);
  return seen.has(identity) ? [] : parseRequirementsFile(text, file, seen.add(identity));
}

function parseLine(line: string): Requirement | undefined {
  if (line.startsWith('-')) return undefined;
  const [text = ''] = line.split(/\s--?[a-z]/i, 1);
  if (!LOCATION.test(text)) return parseRequirement(text);
  // A folder or a repository that gives no name pins nothing.
  const name =
    /[#&]egg=([\w.-]+)/.exec(text)?.[1] ?? describeArchive(text.split(/\s;|;\s/, 1)[0] ?? '')?.name;
  return name ? parseRequirement(`${name} @ ${text}`) : undefined;
}

/** Joins continued lines, and drops comments and hashes, of which one package can have thousands. */
function logicalLines(text: string): { line: string; number: number }[] {
  const lines: { line: string; number: number }[] = [];
  let isContinued = false;
  text.split(/\r\n?|\n/).forEach((raw, index) => {
    const comment = raw.search(/(^|\s)#/);
    const code = (comment < 0 ? raw : raw.slice(0, comment)).trimEnd();
    const part = code.replace(/\\$/, '').replace(/(^|\s)--hash[= ]\S+/g, '');
    const last = lines.at(-1);
    if (isContinued && last) last.line += part.trim() && part;
    else lines.push({ line: part, number: index + 1 });
    isContinued = code.endsWith('\\');
  });
  return lines
    .map(({ line, number }) => ({ line: line.trim(), number }))
    .filter(({ line }) => line);
}
