import { wasNotUtf8 } from '../base/bytes.js';
import { LaunchError } from '../base/errors.js';

/** In the order of head/cache-directories.sh. */
const VARIABLES = ['PYLAUNCH_CACHE', 'RULES_PYTHON_EXTRACT_ROOT', 'XDG_CACHE_HOME', 'HOME'];

/**
 * Node cannot pass such a path on, so a command would act on another directory than a launch does.
 */
export function refuseUndecodableCache(env: NodeJS.ProcessEnv): void {
  const name = VARIABLES.find((each) => env[each]) ?? '';
  const path = env[name] ?? '';
  if (!wasNotUtf8(path)) return;
  const hint = 'set PYLAUNCH_CACHE to a symlink to the cache, with a name in UTF-8';
  throw new LaunchError('usage', `the path in ${name} is not UTF-8: ${path}`, hint);
}
