import { existsSync, realpathSync } from 'node:fs';
import { interpreterOf } from '../../read/program.js';
import { CACHE_FOLDER, namedBase } from '../../start/cache/location.js';
import { nameVenv } from '../../start/venv/cached-venv.js';
import { withLaunchCache } from './binary.js';
import type { Inspected } from './inspect.js';

/** The venv that a launch in this environment uses, whether or not it is written yet. */
export function launchVenvOf(inspected: Inspected, env: NodeJS.ProcessEnv): string {
  const { unpackedVenv, planned } = inspected;
  if (unpackedVenv) return unpackedVenv;
  const path = planned?.venv ?? unplannedVenvOf(inspected, env);
  // A launch first looks for a prepared venv, also in a cache that it could not write to.
  const prepared = namedBase(env) + path.slice(path.lastIndexOf(`/${CACHE_FOLDER}/`));
  return existsSync(prepared) ? realpathSync.native(prepared) : path;
}

function unplannedVenvOf(inspected: Inspected, env: NodeJS.ProcessEnv): string {
  const { binary, tree, plan } = inspected;
  // The name depends on what is known of Python, and a launch does not ask for the micro version.
  const interpreter = interpreterOf(inspected, env);
  return withLaunchCache(binary, env, (cache) => nameVenv(cache, tree, plan, interpreter).path);
}
