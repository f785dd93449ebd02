import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { candidateDirectories, findManifest, withRealParent } from '../../../runfiles/discover.js';
import { ManifestBackend } from '../../../runfiles/manifest.js';
import { LaunchError } from '../../base/errors.js';
import { isSameFile, statIfAny } from '../../base/files.js';

export interface Wanted {
  binary: string;
  /** The binary's own runfiles path. */
  runfilesPath: string;
  /** A runfile that this binary cannot do without. */
  landmark: string;
}

export interface Located {
  /** The tree; with `entries`, only where a tree would be. */
  directory: string;
  manifest?: string;
  /** Set when there is no tree, only the manifest. */
  entries?: ManifestBackend;
  /** The variable that led here, if the binary's own location did not. */
  variable?: 'RUNFILES_DIR' | 'RUNFILES_MANIFEST_FILE';
  reason: string;
}

export function locateRunfiles(wanted: Wanted, env: NodeJS.ProcessEnv): Located {
  const candidates = listCandidates(wanted, env);
  for (const candidate of candidates) {
    const { directory, variable } = candidate;
    const manifest = candidate.manifest ?? findManifest(directory);
    const useTree = variable !== 'RUNFILES_MANIFEST_FILE';
    if (useTree && existsSync(`${directory}/${wanted.landmark}`)) return { ...candidate, manifest };
    if (!manifest || !existsSync(manifest)) continue;
    const entries = new ManifestBackend(manifest);
    if (existsSync(entries.locate(wanted.landmark) ?? ''))
      return { ...candidate, manifest, entries };
  }
  throw notFound(wanted, candidates);
}

function listCandidates({ binary, runfilesPath }: Wanted, env: NodeJS.ProcessEnv): Located[] {
  const candidates: Located[] = candidateDirectories(binary).map((directory) => ({
    directory,
    reason: 'they are beside or around the binary',
  }));
  const { RUNFILES_DIR: directory, RUNFILES_MANIFEST_FILE: manifest } = env;
  const own = candidates.find((each) => statIfAny(each.directory));
  if (directory && !(own && isSameFile(own.directory, directory))) {
    const callers: Located = {
      directory: withRealParent(directory),
      variable: 'RUNFILES_DIR',
      reason: "they are the caller's, from RUNFILES_DIR, and hold the binary",
    };
    // Bazel refreshes only the outer tree when it builds a binary as another's data.
    if (isSameFile(`${directory}/${runfilesPath}`, binary)) candidates.unshift(callers);
    else candidates.push(callers);
  }
  if (manifest) {
    candidates.push({
      directory: resolve(manifest),
      manifest: resolve(manifest),
      variable: 'RUNFILES_MANIFEST_FILE',
      reason: "they are the caller's, from RUNFILES_MANIFEST_FILE, and hold the binary",
    });
  }
  return candidates;
}

function notFound({ binary, landmark }: Wanted, candidates: Located[]): LaunchError {
  const places = candidates.map((each) => each.directory).slice(0, 6);
  const hasOwn = candidates.some(
    ({ directory, variable }) => !variable && (existsSync(directory) || findManifest(directory)),
  );
  const looked = `looked for it in: ${places.join(', ')}`;
  return hasOwn
    ? new LaunchError(
        'no-main',
        `the main file ${landmark} is missing from the runfiles; ${looked}`,
        'build the target again; to copy runfiles, follow their symlinks (cp -RL)',
      )
    : new LaunchError(
        'no-runfiles',
        `cannot find the runfiles of ${binary}, which hold ${landmark}; ${looked}`,
        'keep NAME.runfiles or NAME.runfiles_manifest beside the binary, or set RUNFILES_DIR',
      );
}
