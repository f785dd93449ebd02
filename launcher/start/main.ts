import { LaunchError } from '../base/errors.js';
import { explainDecision, reportError, warn, writeFully } from '../base/log.js';
import { quote } from '../base/quote.js';
import { parseFields } from '../read/spec/fields.js';
import { UnknownLayout } from '../read/spec/second-stage.js';
import { withCache, type Cache } from './cache/location.js';
import { mayDropRoot, shareCache } from './cache/reach.js';
import { tidy } from './cache/sweep.js';
import { launchCold } from './cold.js';
import { renderHandOver } from './hand-over.js';

/** The launcher file itself, which the loader in cold.sh has read to find this bundle. */
declare const launcherBytes: Buffer;

try {
  writeFully(1, main(process.argv.slice(1), process.env));
} catch (error) {
  reportError(error);
  process.exitCode = 1;
}
// An orderly shutdown takes milliseconds, and the program is waiting.
process.exit();

/** Gives the shell that the head is to run. */
function main([path = '', near = '', planFolder = '']: string[], env: NodeJS.ProcessEnv): string {
  if (`${path}${near}`.includes('\uFFFD')) {
    throw new LaunchError('bad-binary', `the path is not UTF-8: ${path}`, 'rename the folder');
  }
  const fields = parseFields(launcherBytes);
  if (!fields)
    throw new LaunchError('bad-binary', `the file is cut short: ${path}`, 'build or copy it again');
  const isPreparing = Boolean(env.PYLAUNCH_PREPARE);
  // The cache's own folder keeps others out, whatever the caller's umask would allow or forbid.
  process.umask(0o022);
  const launch = (cache: Cache): string => {
    explainDecision(`no plan holds; planning in ${cache.root}`);
    const { script, warnings, entries } = launchCold(
      { path, fields },
      { near, planFolder },
      env,
      cache,
    );
    warnings.forEach(warn);
    tidy(cache, env);
    if (!isPreparing) return script;
    shareCache(cache.root, entries);
    return `printf '%s\\n' ${quote(entries[0] ?? '')}; exit 0`;
  };
  try {
    return withCache(env, launch, { fallBack: !isPreparing, isPassable: mayDropRoot(near) });
  } catch (error) {
    if (!(error instanceof UnknownLayout) || isPreparing) throw error;
    warn(`${error.message}; running that stage without pylaunch`);
    return renderHandOver(fields, error.root, env);
  }
}
