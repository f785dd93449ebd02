import { excerpt } from '../../../runfiles/errors.js';
import { appendTo } from '../../base/groups.js';
import { pinOfArchives } from '../syntax/archive.js';
import { parseMarker, type Marker } from '../syntax/markers.js';
import { at, invalid, SyntaxProblem } from '../syntax/problem.js';
import { parseName } from '../syntax/requirement.js';
import { parseVersion } from '../../base/version.js';
import type { Contents, Locked, Scope } from './contents.js';
import { isTable, parseToml, stringsIn, tableOf, tablesIn, type Table } from './document.js';
import { parsePythons, scopeOfPythons } from './python-range.js';

const MAX_FILES_TRIED = 16;

/** Reads pylock.toml, uv.lock, poetry.lock and pdm.lock, which all have a table for each package. */
export function parseTomlLock(text: string, file: string, contents: Contents): void {
  const document = parseToml(text, file);
  at(file, () => {
    const packages = packagesOf(document);
    const forks = forksOfEarlyUv(tablesIn(document.distribution));
    contents.scopes.push(...scopesOf(document, contents));
    for (const table of packages)
      contents.add(toLocked(table, forks.get(idOf(table)), file, contents));
  });
}

function packagesOf(document: Table): Table[] {
  const version = document['lock-version'] ?? document.version;
  if (version !== undefined && !/^1(\.|$)/.test(show(version)))
    throw new SyntaxProblem(
      `only version 1 of this format is known, not ${excerpt(show(version))}`,
    );
  const metadata = Object.keys(tableOf(document.metadata));
  const isLock = version !== undefined || metadata.some((key) => /^(lock|content)[-_]/.test(key));
  const packages =
    document.packages ?? document.package ?? document.distribution ?? (isLock ? [] : undefined);
  if (Array.isArray(packages)) return tablesIn(packages);
  throw new SyntaxProblem('not a lock of a known format: it lists no packages');
}

function scopesOf(document: Table, contents: Contents): Scope[] {
  const metadata = tableOf(document.metadata);
  const targets = stringsIn(tablesIn(metadata.targets).map((target) => target.requires_python));
  const pythons =
    document['requires-python'] ?? metadata['python-versions'] ?? targets.join(' || ');
  const environments = stringsIn(document.environments ?? document['supported-markers']);
  const holds = anyOf(contents.weigh(environments));
  const description = environments.slice(0, 3).map(excerpt).join(' or ');
  const more = environments.length > 3 ? ' and others' : '';
  return [
    ...scopeOfPythons(pythons),
    ...(holds ? [{ description: description + more, holds }] : []),
  ];
}

function toLocked(
  table: Table,
  edges: string[] | undefined,
  where: string,
  contents: Contents,
): Locked {
  if (typeof table.name !== 'string') throw new SyntaxProblem('a package has no name');
  const name = parseName(table.name);
  const { version } = table;
  if (version !== undefined && (typeof version !== 'string' || !parseVersion(version)))
    throw invalid(`version of ${excerpt(name)}`, show(version));
  // pylock.toml may leave the version to the file names, and a source tree has none.
  const files = (): string[] =>
    [table.wheels, table.sdist, table.archive].flat().flatMap(stringsIn);
  const specifier = version
    ? `==${version.trim()}`
    : pinOfArchives(contents.weigh(files().slice(0, MAX_FILES_TRIED)), name);
  // uv has a marker for each fork of the resolution, and Poetry one for each group.
  const fork = table['resolution-markers'] ?? table['environment-markers'] ?? edges;
  const given = table.marker ?? table.markers ?? fork;
  const hasOpenGroup = isTable(given) && stringsIn(table.groups).some((group) => !(group in given));
  const markers = contents.weigh(hasOpenGroup ? [] : stringsIn(given));
  // Before version 2, Poetry tells two versions apart only by their Pythons.
  const [pythons] = contents.weigh(stringsIn([table['python-versions']]));
  const marker = anyOf(markers) ?? parsePythons(pythons);
  return { name, specifier, marker, where, isFork: fork !== undefined };
}

/** The first uv marked no forks: only what depends on a version says where that is used. */
function forksOfEarlyUv(packages: Table[]): Map<string, string[]> {
  const versions = new Map<unknown, Table[]>();
  for (const table of packages) appendTo(versions, table.name, table);
  const markers = new Map<string, string[]>();
  for (const table of packages) {
    const groups = Object.values(tableOf(table['optional-dependencies']));
    for (const edge of [table.dependencies, table['dev-dependencies'], ...groups].flatMap(
      tablesIn,
    )) {
      if ((versions.get(edge.name)?.length ?? 0) > 1)
        appendTo(markers, idOf(edge), show(edge.marker ?? ''));
    }
  }
  return markers;
}

/** Gives undefined for no condition: an empty marker always holds. */
function anyOf(texts: string[]): Marker | undefined {
  if (!texts.length || texts.includes('')) return undefined;
  texts.forEach(parseMarker);
  return (context) => texts.some((text) => parseMarker(text)(context));
}

function idOf({ name, version }: Table): string {
  return `${show(name)} ${show(version)}`;
}

function show(value: unknown): string {
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}
