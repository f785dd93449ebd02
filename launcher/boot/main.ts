import { withCache } from '../cache/location.js';
import { tidy } from '../cache/sweep.js';
import { quote } from '../script/quote.js';
import { parseFields } from '../spec/fields.js';
import { LaunchError } from '../support/errors.js';
import { explainDecision, reportError, warn, writeFully } from '../support/log.js';
import { launchCold, shareCache } from './cold.js';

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
  return withCache(
    env,
    (cache) => {
      explainDecision(`no plan holds; planning in ${cache.root}`);
      const { script, warnings, venv } = launchCold(
        { path, fields },
        { near, planFolder },
        env,
        cache,
      );
      warnings.forEach(warn);
      tidy(cache, env);
      if (!isPreparing) return script;
      shareCache(cache);
      return `printf '%s\\n' ${quote(venv)}; exit 0`;
    },
    !isPreparing,
  );
}
