import { validRange } from '@renovatebot/pep440';
import { excerpt } from '../../../runfiles/errors.js';
import { normalizeName } from '../../plan/wheels/wheels.js';
import { parseMarker, SyntaxProblem, type Marker } from './markers.js';

export interface Requirement {
  /** Normalised. */
  name: string;
  extras: string[];
  /** PEP 440; empty if any version will do. */
  specifier: string;
  marker?: Marker;
}

/** Parses a PEP 508 requirement. A URL of a wheel or an sdist pins the version in its file name. */
export function parseRequirement(text: string): Requirement {
  const head = /^([a-z0-9](?:[\w.-]*[a-z0-9])?)\s*(?:\[([^\]]*)\])?/i.exec(text.trim());
  const rest = text.trim().slice(head?.[0].length).trim();
  const isUrl = rest.startsWith('@');
  // A URL may hold semicolons, so there the marker's has a space beside it.
  const split = rest.search(isUrl ? /\s;|;\s/ : /;/);
  const body = split < 0 ? rest : rest.slice(0, split).trim();
  const specifier = isUrl
    ? pinOf(describeArchive(body))
    : body.replace(/^\((.*)\)$/, '$1').replace(/\s+|,$/g, '');
  if (!head?.[1] || (specifier && !validRange(specifier))) {
    throw new SyntaxProblem(`not a valid requirement: ${excerpt(text)}`);
  }
  return {
    name: normalizeName(head[1]),
    extras: head[2]?.split(',').map((extra) => extra.trim()) ?? [],
    specifier,
    marker: split < 0 ? undefined : parseMarker(rest.slice(rest.indexOf(';', split) + 1)),
  };
}

/** The name and version in the URL or path of a wheel or an sdist. */
export function describeArchive(location: string): { name: string; version: string } | undefined {
  const path = location.split(/[#?]/, 1)[0] ?? '';
  const file = path
    .slice(path.lastIndexOf('/') + 1)
    .trim()
    .replace(/%2B/gi, '+')
    .replace(/%21/g, '!');
  if (file.length > 255) return undefined;
  const match =
    /^([^-]+)-(\d[^-]*)-.*\.whl$/.exec(file) ?? /^(.+)-(\d[^-]*)\.(?:tar\.\w+|tgz|zip)$/.exec(file);
  const [, name, version] = match ?? [];
  return name && version && validRange(`==${version}`) ? { name, version } : undefined;
}

function pinOf(archive: { version: string } | undefined): string {
  return archive ? `==${archive.version}` : '';
}
