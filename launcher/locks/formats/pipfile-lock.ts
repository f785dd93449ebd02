import { excerpt } from '../../../runfiles/errors.js';
import { pinOfArchives } from '../syntax/archive.js';
import { MARKER_VARIABLES, parseMarker } from '../syntax/markers.js';
import { at, invalid, SyntaxProblem } from '../syntax/problem.js';
import { parseName } from '../syntax/requirement.js';
import { parseSpecifier } from '../syntax/specifier.js';
import { parseVersion } from '../../base/version.js';
import type { Contents, Locked } from './contents.js';
import { isTable, parseJson, stringsIn, tableOf } from './document.js';
import { scopeOfPythons } from './python-range.js';

const MAX_SPECIFIER_LENGTH = 1024;

/** Beside `_meta`, each key is a category of packages: `default`, `develop` or the user's own. */
export function parsePipfileLock(text: string, file: string, contents: Contents): void {
  const { _meta: meta, ...categories } = parseJson(text, file);
  at(file, () => {
    if (!isTable(meta) && !isTable(categories.default))
      throw new SyntaxProblem('not a lock of a known format: JSON, but no Pipfile.lock');
    const requires = tableOf(tableOf(meta).requires);
    contents.scopes.push(
      ...scopeOfPythons(requires.python_full_version ?? requires.python_version),
    );
    const main = tableOf(categories.default);
    for (const packages of Object.values(categories).map(tableOf)) {
      for (const [name, entry] of Object.entries(packages)) {
        // Pipenv too lets `default` decide where the categories disagree.
        const isOverruled = Object.hasOwn(main, name) && versionOf(main[name]) !== versionOf(entry);
        if (!isOverruled) contents.add(toLocked(parseName(name), entry, file, contents));
      }
    }
  });
}

function toLocked(name: string, given: unknown, where: string, contents: Contents): Locked {
  const entry = tableOf(given);
  const version = versionOf(given);
  if (typeof version !== 'string' || version.length > MAX_SPECIFIER_LENGTH)
    throw new SyntaxProblem(`not a valid version of ${excerpt(name)}`);
  contents.weigh([version]);
  const specifier =
    version === '*'
      ? pinOfArchives(stringsIn([entry.file, entry.path]), name)
      : parseSpecifier(parseVersion(version) ? `==${version}` : version);
  if (specifier === undefined) throw invalid(`version of ${excerpt(name)}`, version);
  // A variable can be a key too, as in "sys_platform": "== 'win32'".
  const conditions = MARKER_VARIABLES.flatMap((key) =>
    stringsIn([entry[key]]).map((comparison) => `${key} ${comparison}`),
  );
  const markers = contents
    .weigh([...stringsIn([entry.markers]), ...conditions])
    .filter(Boolean)
    .map(parseMarker);
  return { name, specifier, marker: (context) => markers.every((each) => each(context)), where };
}

function versionOf(entry: unknown): unknown {
  return isTable(entry) ? (entry.version ?? '*') : entry;
}
