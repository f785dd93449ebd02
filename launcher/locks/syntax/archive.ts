import { unescape } from 'node:querystring';
import { normalizeName } from '../../plan/wheels/wheels.js';
import { encodingProblem } from './problem.js';
import { parseVersion } from '../../base/version.js';

export interface Archive {
  /** Normalised. */
  name: string;
  version: string;
}

export const ARCHIVE_SUFFIX = /\.(?:whl|zip|tar(?:\.\w+)?|t[gbx]z)/i;
const FILE_NAME = new RegExp(`^(.+?)(${ARCHIVE_SUFFIX.source})(?:\\[[^\\]]*\\])?$`, 'i');
const MAX_FILE_NAME_LENGTH = 255;

/** A forge names its archive for a branch or a commit, so fix-1234.zip is no release 1234. */
const SNAPSHOTS = [
  /^(git|hg|svn|bzr)[+:]/i,
  /\/(refs\/heads|-\/archive)\//,
  /^https?:\/\/[^/]+\/[^/]+\/[^/]+\/(archive|get|zipball|tarball)\/(?!refs\/tags\/).*(?<!\.whl)$/,
];

/**
 * The name and version in the URL or path of a wheel or an sdist.
 * @param project If given, a file that is named for something else tells nothing.
 */
export function describeArchive(location: string, project?: string): Archive | undefined {
  const path = location.split(/[#?]/, 1)[0]?.trim() ?? '';
  const file = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  if (file.length > MAX_FILE_NAME_LENGTH || SNAPSHOTS.some((each) => each.test(path)))
    return undefined;
  const [, stem = '', suffix = ''] = FILE_NAME.exec(unescape(file)) ?? [];
  const problem = encodingProblem(stem);
  if (problem) throw problem;
  const parts = stem.split('-');
  const isWheel = suffix.toLowerCase() === '.whl';
  // In an old sdist, both the name and the version may hold hyphens.
  for (let split = 1; split < parts.length; split++) {
    const name = normalizeName(parts.slice(0, split).join('-'));
    const version = parts.slice(split, isWheel ? split + 1 : undefined).join('-');
    const isNamed = project === undefined ? /^[a-z\d][a-z\d-]*$/.test(name) : name === project;
    if (isNamed && /^\d/.test(version) && parseVersion(version)) return { name, version };
  }
  return undefined;
}

/** The specifier for a project that comes from one of these URLs or paths; '' if they do not tell. */
export function pinOfArchives(locations: string[], project: string): string {
  for (const location of locations) {
    const archive = describeArchive(location, project);
    if (archive) return `==${archive.version}`;
  }
  return '';
}
