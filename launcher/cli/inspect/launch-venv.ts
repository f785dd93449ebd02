import { existsSync, realpathSync } from 'node:fs';
import { interpreterOf } from '../../read/program.js';
import { CACHE_FOLDER, namedBase } from '../../start/cache/location.js';
import { nameVenv } from '../../start/venv/cached-venv.js';
import { withLaunchCache, type Inspected } from './binary.js';

/** The venv that a launch in this environment uses, whether or not it is written yet. */
export function launchVenvOf(inspected: Inspected, env: NodeJS.ProcessEnv): string {
  const { binary, tree, plan, unpackedVenv } = inspected;
  if (unpackedVenv) return unpackedVenv;
  // The name depends on what is known of Python, and a launch does not ask for the micro version.
  const interpreter = interpreterOf(inspected, env);
  const { name, path } = withLaunchCache(binary, env, (cache) =>
    nameVenv(cache, tree, plan, interpreter),
  );
  // A launch first looks for a prepared venv, also in a cache that it could not write to.
  const prepared = `${namedBase(env)}/${CACHE_FOLDER}/${name}`;
  return existsSync(prepared) ? realpathSync.native(prepared) : path;
}
