import { validRange } from '@renovatebot/pep440';
import { parse, TomlError } from 'smol-toml';
import { excerpt } from '../../../runfiles/errors.js';
import { normalizeName } from '../../plan/wheels/wheels.js';
import { at, type Locked } from './lock-file.js';
import { meets, parseMarker, SyntaxProblem, type Marker } from './markers.js';
import { describeArchive } from './requirement.js';

type Table = Record<string, unknown>;

/** Reads pylock.toml, uv.lock, poetry.lock and pdm.lock, which all have a table for each package. */
export function parseTomlLock(text: string, file: string): Locked[] {
  const document = parseToml(text, file);
  return at(file, () => {
    const version = document['lock-version'] ?? document.version;
    if (version !== undefined && !/^1(\.|$)/.test(JSON.stringify(version).replaceAll('"', ''))) {
      throw new SyntaxProblem(
        `only version 1 of this format is known, not ${JSON.stringify(version)}`,
      );
    }
    const isEmptyLock = version !== undefined || 'metadata' in document;
    const packages = document.packages ?? document.package ?? (isEmptyLock ? [] : undefined);
    if (!Array.isArray(packages)) throw new SyntaxProblem('not a lock: it lists no packages');
    return packages.map((each: unknown) => toLocked(isTable(each) ? each : {}, file));
  });
}

function parseToml(text: string, file: string): Table {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    return at(`${file}:${error.line}`, () => {
      throw new SyntaxProblem(error.message.split('\n', 1)[0]);
    });
  }
}

function toLocked(table: Table, where: string): Locked {
  const { name } = table;
  if (typeof name !== 'string') throw new SyntaxProblem('a package has no name');
  // pylock.toml may leave the version to the file names, and a source tree has none.
  const files = [table.wheels, table.sdist, table.archive].flat().flatMap(stringsIn);
  const version = table.version ?? files.map(describeArchive).find(Boolean)?.version;
  if (version !== undefined && (typeof version !== 'string' || !validRange(`==${version}`))) {
    throw new SyntaxProblem(`not a valid version of ${excerpt(name)}: ${JSON.stringify(version)}`);
  }
  return {
    name: normalizeName(name),
    specifier: version ? `==${version}` : '',
    marker: markerOf(table),
    where,
  };
}

function markerOf(table: Table): Marker | undefined {
  // uv has one for each fork of the resolution, and Poetry one for each group.
  const given = table.marker ?? table.markers ?? table['resolution-markers'];
  const markers = stringsIn(given).map(parseMarker);
  const hasOpenGroup = isTable(given) && stringsIn(table.groups).some((group) => !(group in given));
  if (markers.length && !hasOpenGroup)
    return (context) => markers.some((marker) => marker(context));
  // Before version 2, Poetry tells two versions apart only by this.
  const range = table['python-versions'];
  const choices = typeof range === 'string' ? range.split('||').map((each) => each.trim()) : [];
  if (!choices.length || !choices.every((each) => validRange(each))) return undefined;
  return (context) => choices.some((each) => meets(context.variable('python_full_version'), each));
}

function stringsIn(value: unknown): string[] {
  const values = typeof value === 'object' && value !== null ? Object.values(value) : [value];
  return values.filter((each): each is string => typeof each === 'string');
}

function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
