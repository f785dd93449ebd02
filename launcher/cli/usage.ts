import type { Argv } from 'yargs';
import { LaunchError } from '../base/errors.js';

const HINT = 'add --help to see the usage';

/** Rewords a complaint of yargs, which counts missing arguments and does not name them. */
export function toUsageError(message: string, cli: Argv): LaunchError {
  const given = /^Not enough non-option arguments: got (\d+)/.exec(message)?.[1];
  if (given !== undefined) {
    const usage = usageOf(cli);
    const missing = (usage.match(/<[^>]+>/g) ?? []).slice(Number(given));
    return new LaunchError('usage', `missing ${missing.join(' and ')}`, `${usage}; ${HINT}`);
  }
  const options = /^Missing required arguments?: (.*)/.exec(message)?.[1]?.split(', ');
  if (options) return new LaunchError('usage', `missing ${options.map(flag).join(' and ')}`, HINT);
  const bare = /^Not enough arguments following: (.*)/.exec(message)?.[1];
  return new LaunchError('usage', bare ? `missing a value after ${flag(bare)}` : message, HINT);
}

/** The first line of the current command's help. */
function usageOf(cli: Argv): string {
  let help = '';
  cli.showHelp((text) => (help = text));
  return help.split('\n\n', 1).join().replaceAll('\n', ' ');
}

function flag(name: string): string {
  return `${name.length > 1 ? '--' : '-'}${name}`;
}
