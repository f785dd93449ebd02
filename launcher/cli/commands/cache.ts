import type { Argv } from 'yargs';
import { LaunchError } from '../../base/errors.js';
import { count } from '../../base/words.js';
import { WRITER } from '../../binary/writer.js';
import { askWriter } from '../../start/ask-writer.js';
import { formatBytes, JSON_OPTION, report, style, table } from '../print/output.js';

/** As writer/requests.py gives it. */
interface CacheEntry {
  target: string;
  user: string;
  bytes: number;
  path: string;
  /** In seconds. */
  lastUsed: number;
}

export function addCache(cli: Argv): Argv {
  return cli.command('cache', 'List, prune or clear the cache', (yargs) =>
    yargs
      .option('json', JSON_OPTION)
      .command('list', 'Show each entry with its size, owner and last use', {}, ({ json }) =>
        list(json === true),
      )
      .command(
        'prune',
        'Remove entries that are old, orphaned or over the size, unless in use',
        (prune) =>
          prune.options({
            'max-days': {
              type: 'number',
              requiresArg: true,
              describe: 'Days since the last use',
              defaultDescription: '30',
            },
            'max-mb': {
              type: 'number',
              requiresArg: true,
              describe: 'Size in MiB',
              defaultDescription: '10240',
            },
          }),
        ({ json, maxDays, maxMb }) => {
          if (![maxDays ?? 0, maxMb ?? 0].every((limit) => limit >= 0)) {
            throw new LaunchError(
              'usage',
              '--max-days and --max-mb take a number from 0 up',
              'for example --max-days 7',
            );
          }
          remove(json, maxDays, maxMb);
        },
      )
      .command('clear', 'Remove every entry that is not in use', {}, ({ json }) =>
        remove(json === true, 0, 0),
      )
      .demandCommand(1, 'name one of list, prune and clear')
      .example('$0 cache list', 'What is there')
      .example('$0 cache prune --max-days 7', 'Keeps what was used this week'),
  );
}

function list(json: boolean): void {
  const listed = ask<{ directories: string[]; entries: CacheEntry[] }>({ request: 'list' });
  const entries = (listed?.entries ?? [])
    .sort((one, other) => other.lastUsed - one.lastUsed)
    .map((entry) => ({ ...entry, lastUsed: new Date(entry.lastUsed * 1000).toISOString() }));
  const bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
  const rows = entries.map((each) => [
    each.target,
    each.user,
    formatBytes(each.bytes),
    each.lastUsed.slice(0, 16).replace('T', ' '),
    style.dim(each.path),
  ]);
  report(json, { folders: listed?.directories ?? [], bytes, entries }, () => [
    ...(rows.length ? table([['TARGET', 'USER', 'SIZE', 'LAST USE (UTC)', 'PATH'], ...rows]) : []),
    `${count(entries.length, 'entry', 'entries')}, ${formatBytes(bytes)}`,
  ]);
}

function remove(json: boolean | undefined, maxDays?: number, maxMb?: number): void {
  const values = { request: 'prune', max_days: String(maxDays ?? ''), max_mb: String(maxMb ?? '') };
  const swept = ask<{ removed: string[]; inUse: string[]; bytes: number }>(values);
  const { removed = [], inUse = [], bytes = 0 } = swept ?? {};
  const kept = inUse.length ? `; kept ${inUse.length} in use` : '';
  report(json, { removed, inUse, bytes }, () => [
    `Removed ${count(removed.length, 'entry', 'entries')}, ${formatBytes(bytes)}${kept}`,
  ]);
}

/** Gives null on a machine that has neither a cache nor a Python to say so. */
function ask<Answer>(values: Record<string, string>): Answer | null {
  return askWriter({ sections: WRITER, values, env: process.env });
}
