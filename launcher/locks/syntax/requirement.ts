import { normalizeName } from '../../plan/wheels/wheels.js';
import { pinOfArchives } from './archive.js';
import { parseMarker, type Marker } from './markers.js';
import { invalid } from './problem.js';
import { parseSpecifier } from './specifier.js';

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
  const head = /^([a-z0-9](?:[\w.-]*[a-z0-9])?)\s*(?:\[([\w\s.,-]*)\])?/i.exec(text.trim());
  if (!head?.[1]) throw invalid('requirement', text);
  const name = normalizeName(head[1]);
  const rest = text.trim().slice(head[0].length).trim();
  const isUrl = rest.startsWith('@');
  const [body, marker] = splitMarker(isUrl ? rest.slice(1) : rest);
  const specifier = isUrl
    ? pinOfArchives([body], name)
    : parseSpecifier(body.replace(/^\((.*)\)$/, '$1'));
  if (specifier === undefined || (isUrl && !body)) throw invalid('requirement', text);
  return {
    name,
    extras: head[2]?.match(/[\w.-]+/g) ?? [],
    specifier,
    marker: marker === undefined ? undefined : parseMarker(marker),
  };
}

export function splitMarker(text: string): [body: string, marker?: string] {
  // A URL may hold semicolons, so there the marker's has a space beside it or a comparison after
  // it.
  const isUrl = /^\s*[a-z][a-z+]+:/i.test(text);
  const split = text.search(isUrl ? /(?<=\s);|;\s|;(?=[a-z_.(]+\s*[=!<>~]+\s*["'])/ : /;/);
  return split < 0 ? [text.trim()] : [text.slice(0, split).trim(), text.slice(split + 1)];
}

/** The name of a package where a format has a field for it; normalised. */
export function parseName(text: string): string {
  if (text.length > 256 || !/^[a-z0-9][\w.-]*$/i.test(text)) throw invalid('package name', text);
  return normalizeName(text);
}
